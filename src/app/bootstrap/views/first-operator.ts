import {
  button,
  cardPage,
  type CommonError,
  emailField,
  errorAlert,
  type FieldErrors,
  form,
  type FormTarget,
  linkButton,
  note,
  type Page,
  type PageContext,
  passwordField,
} from '../../../authentication/pages/index.js';
import { createTranslator } from '../../../core/locales/index.js';

const translator = createTranslator('setup');

/** Posts `email` and `password`. */
export interface FirstOperatorProps {
  form: FormTarget;
  email?: string;
  error?: CommonError;
  fieldErrors?: FieldErrors<'email' | 'password'>;
}

export function firstOperatorPage(context: PageContext, props: FirstOperatorProps): Page {
  const t = translator(context.locale);
  const errors = props.fieldErrors ?? {};
  const focusPassword = Boolean(errors.password && !errors.email);
  return cardPage(context, {
    title: t('create.title'),
    lead: t('create.lead'),
    body: [
      errorAlert(props.error),
      form(
        props.form,
        emailField({ value: props.email, error: errors.email, autofocus: !focusPassword }),
        passwordField('new', { error: errors.password, autofocus: focusPassword }),
        button(t('create.submit')),
      ),
      note(t('create.note')),
    ],
  });
}

export interface SetupResultProps {
  result: 'created' | 'deadLink';
  nextUrl?: string;
}

export function setupResultPage(context: PageContext, props: SetupResultProps): Page {
  const t = translator(context.locale);
  return cardPage(context, {
    icon: props.result === 'created' ? 'success' : 'clock',
    title: t(`${props.result}.title`),
    lead: t(`${props.result}.lead`),
    body: props.nextUrl && linkButton({ label: t('next'), href: props.nextUrl }),
  });
}
