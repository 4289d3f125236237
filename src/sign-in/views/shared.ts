import { alert, type CommonError, errorAlert, type FormTarget, link } from '../../pages/index.js';
import {
  createTranslator,
  type Html,
  type KeysUnder,
  type Translate,
} from '../../platform/index.js';
import { de } from './locales/de.js';
import { en } from './locales/en.js';
import { es } from './locales/es.js';

export const translator = createTranslator({ en, de, es });
export type Texts = Translate<typeof en>;

type OwnError = KeysUnder<typeof en, 'error'>;
export type SignInError = OwnError | CommonError;
export type SignInNotice = KeysUnder<typeof en, 'notice'>;

export interface Feedback {
  error?: SignInError;
  notice?: SignInNotice;
}

/** A page with a form. Its main button posts no `intent`; every other button does. */
export interface FormProps extends Feedback {
  form: FormTarget;
}

export function feedback(t: Texts, { error, notice }: Feedback): Html {
  return [
    errorAlert(error, (own: OwnError) => t(`error.${own}`)),
    notice && alert('success', t(`notice.${notice}`)),
  ];
}

export function backToSignIn(t: Texts, signInUrl: string | undefined): Html {
  return signInUrl && link(t('backToSignIn'), signInUrl);
}
