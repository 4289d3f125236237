import { createContext, createElement } from 'preact';
import {
  createTranslator,
  DEFAULT_LOCALE,
  type Locale,
  type Translate,
} from '../../core/locales/index.js';
import type { Html } from '../../platform/index.js';

const translator = createTranslator('pages');
const PageLocale = createContext<Locale>(DEFAULT_LOCALE);

export function inLocale(locale: Locale, content: Html): Html {
  return createElement(PageLocale.Provider, { value: locale }, content);
}

/** Gives a shared component its own texts, in the language of the page that it ends up on. */
export function withTexts(render: (t: Translate<'pages'>) => Html): Html {
  return createElement(PageLocale.Consumer, {
    children: (locale: Locale) => render(translator(locale)),
  });
}
