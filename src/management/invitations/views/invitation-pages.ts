import {
  alert,
  button,
  cardPage,
  type CommonError,
  emailField,
  errorAlert,
  type FieldErrors,
  form,
  type FormTarget,
  link,
  linkButton,
  nameField,
  type Page,
  type PageContext,
  passwordField,
  usernameHint,
} from '../../../authentication/pages/index.js';
import { createTranslator } from '../../../core/locales/index.js';

const translator = createTranslator('invitations');

export interface AcceptFeedback {
  error?: CommonError;
  fieldErrors?: FieldErrors<'name' | 'email' | 'password'>;
  name?: string;
}

export interface AcceptProps extends AcceptFeedback {
  form: FormTarget;
  email: string;
  inviterName: string | null;
  /**
   * What the form posts: `name` and `password`; or `email`, which the page then does not show, to
   * stop a mail scanner that presses buttons; or nothing, from an invitee who is signed in.
   */
  asks: 'password' | 'email' | 'nothing';
  /** Accepting drops what was set up under the address. */
  startsAfresh: boolean;
}

export function acceptPage(context: PageContext, props: AcceptProps): Page {
  const t = translator(context.locale);
  const { asks, inviterName: inviter, fieldErrors: errors = {} } = props;
  const focus = props.name && !errors.name ? 'password' : 'name';
  return cardPage(context, {
    title: t('accept.title', { brand: context.branding.name }),
    lead: inviter ? t('accept.leadFrom', { inviter }) : t('accept.lead'),
    email: asks === 'email' ? undefined : props.email,
    body: [
      errorAlert(props.error),
      props.startsAfresh && alert('info', t('accept.startsAfresh')),
      form(
        props.form,
        asks === 'email' &&
          emailField({ hint: t('accept.emailHint'), error: errors.email, autofocus: true }),
        asks === 'password' && [
          nameField({ value: props.name, error: errors.name, autofocus: focus === 'name' }),
          usernameHint(props.email),
          passwordField('new', {
            label: t('accept.password'),
            error: errors.password,
            autofocus: focus === 'password',
          }),
        ],
        button(t('accept.submit')),
      ),
    ],
  });
}

export function acceptedPage(context: PageContext, continueUrl: string): Page {
  const t = translator(context.locale);
  return cardPage(context, {
    icon: 'success',
    title: t('accepted.title'),
    lead: t('accepted.lead', { brand: context.branding.name }),
    body: linkButton({ label: t('continue'), href: continueUrl }),
  });
}

/** `spent` also stands for a link that never existed. */
export type DeadEnd = 'spent' | 'expired' | 'disabled';

export function deadEndPage(context: PageContext, reason: DeadEnd, accountUrl: string): Page {
  const t = translator(context.locale);
  return cardPage(context, {
    icon: reason === 'disabled' ? 'lock' : 'clock',
    title: t(`${reason}.title`),
    lead: t(`${reason}.lead`),
    footer: reason === 'spent' && link(t('toAccount'), accountUrl),
  });
}
