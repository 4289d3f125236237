import {
  alert,
  button,
  cardPage,
  type CommonError,
  errorAlert,
  form,
  type FormTarget,
  link,
  linkButton,
  type Page,
  type PageContext,
} from '../../../authentication/pages/index.js';
import { translator } from './texts.js';

export interface VerifyFirstProps {
  appName: string;
  email: string;
  /** Asks for a link by mail. */
  form: FormTarget;
  landingUrl: string;
  appsUrl: string;
  isSent?: boolean;
  error?: CommonError;
}

export function verifyFirstPage(context: PageContext, props: VerifyFirstProps): Page {
  const t = translator(context.locale);
  const app = props.appName;
  const steps = props.isSent
    ? [
        alert('success', t('verify.sent')),
        linkButton({ label: t('verify.continue', { app }), href: props.landingUrl }),
        form(props.form, button(t('verify.sendAgain'), { variant: 'secondary' })),
      ]
    : form(props.form, button(t('verify.send')));
  return cardPage(context, {
    icon: 'mail',
    title: t('verify.title'),
    lead: t('verify.lead', { app }),
    email: props.email,
    body: [errorAlert(props.error), steps],
    footer: link(t('verify.back'), props.appsUrl),
  });
}
