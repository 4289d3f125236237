import { createTranslator, type Translate } from '../../../core/locales/index.js';

export const translator = createTranslator('account');
export type Texts = Translate<'account'>;
