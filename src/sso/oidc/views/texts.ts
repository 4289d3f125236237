import { createTranslator, type Translate } from '../../../core/locales/index.js';

export const translator = createTranslator('oidc');
export type Texts = Translate<'oidc'>;
