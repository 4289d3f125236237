import { html } from '../../../platform/index.js';
import {
  button,
  cardPage,
  codeField,
  type FieldErrors,
  form,
  type FormTarget,
  link,
  type Page,
  type PageContext,
} from '../../pages/index.js';
import { backToSignIn, feedback, type FormProps, translator } from './shared.js';

export type SecondFactor = 'totp' | 'email' | 'backup';

/** Posts `code`. */
export interface SecondFactorProps extends FormProps {
  factor: SecondFactor;
  email?: string;
  /** This page for the user's other factors. */
  alternatives?: readonly { factor: SecondFactor; href: string }[];
  /** Mails a new code. Posts only its hidden fields. */
  resend?: FormTarget;
  signInUrl?: string;
  fieldErrors?: FieldErrors<'code'>;
}

export function secondFactorPage(context: PageContext, props: SecondFactorProps): Page {
  const t = translator(context.locale);
  const alternatives = (props.alternatives ?? []).map(({ factor, href }) =>
    link(t(`factor.${factor}.switch`), href),
  );
  const code = { error: props.fieldErrors?.code, autofocus: true };
  return cardPage(context, {
    title: t('factor.title'),
    lead: t(`factor.${props.factor}.lead`),
    email: props.email,
    body: [
      feedback(t, props),
      form(
        props.form,
        props.factor === 'backup'
          ? codeField('letters', { ...code, label: t('factor.backup.label') })
          : codeField('digits', code),
        button(t('factor.submit')),
      ),
      props.resend && form(props.resend, button(t('factor.resend'), { variant: 'secondary' })),
      alternatives.length > 0 && html`<div class="links">${alternatives}</div>`,
    ],
    footer: backToSignIn(t, props.signInUrl),
  });
}
