import { createTranslator } from '../../../core/locales/index.js';

export const translator = createTranslator('launcher');
