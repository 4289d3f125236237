import { createContext, createElement } from 'preact';
import {
  createTranslator,
  DEFAULT_LOCALE,
  type Html,
  type Locale,
  type Translate,
} from '../platform/index.js';
import { de } from './locales/de.js';
import { en } from './locales/en.js';
import { es } from './locales/es.js';

const translator = createTranslator({ en, de, es });
const PageLocale = createContext<Locale>(DEFAULT_LOCALE);

export function inLocale(locale: Locale, content: Html): Html {
  return createElement(PageLocale.Provider, { value: locale }, content);
}

/** Gives a shared component its own texts, in the language of the page that it ends up on. */
export function withTexts(render: (t: Translate<typeof en>) => Html): Html {
  return createElement(PageLocale.Consumer, {
    children: (locale: Locale) => render(translator(locale)),
  });
}
