import { createTranslator } from '../../platform/index.js';
import { de } from './locales/de.js';
import { en } from './locales/en.js';
import { es } from './locales/es.js';

export const translator = createTranslator({ en, de, es });
