import { createTranslator, type Locale } from '../../platform/index.js';
import type { MailContent } from './content.js';
import { de } from './locales/de.js';
import { en } from './locales/en.js';
import { es } from './locales/es.js';

const translator = createTranslator({ en, de, es });

/** A mail's wording, from which both its HTML and its text part are laid out. */
export interface Letter {
  subject: string;
  heading: string;
  body: string;
  link?: { label: string; url: string; fallback: string };
  /** A value shown on its own, so that a user's text never reads as our sentence. */
  detail?: string;
  code?: string;
  validity?: string;
  /** What to do if the reader did not cause this mail. */
  warning: string;
}

export function composeLetter(content: MailContent, brand: string, locale: Locale): Letter {
  const t = translator(locale);
  const letter: Letter = {
    subject: t(`${content.kind}.subject`, { brand }),
    heading: t(`${content.kind}.heading`),
    body: t(`${content.kind}.body`, { brand }),
    warning: t(`${content.kind}.warning`),
  };
  if ('url' in content) {
    const label = t(`${content.kind}.button`);
    return {
      ...letter,
      link: { label, url: content.url, fallback: t('link.fallback') },
      validity: t('link.validity', { duration: duration(content.validMinutes, locale) }),
    };
  }
  switch (content.kind) {
    case 'signInCode':
      return {
        ...letter,
        code: content.code,
        validity: t('code.validity', { duration: duration(content.validMinutes, locale) }),
      };
    case 'emailChangeRequested':
      return { ...letter, detail: content.newEmail };
    case 'passkeyAdded':
      return { ...letter, detail: content.passkeyName ?? undefined };
    default:
      return letter;
  }
}

function duration(minutes: number, locale: Locale): string {
  const [amount, unit] = minutes % 60 === 0 ? [minutes / 60, 'hour'] : [minutes, 'minute'];
  return amount.toLocaleString(locale, { style: 'unit', unit, unitDisplay: 'long' });
}
