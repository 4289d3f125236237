import {
  cardPage,
  errorAlert,
  note,
  type Page,
  type PageContext,
} from '../../../authentication/pages/index.js';
import { type AccessRequest, decision, requestedAccess, switchAccount } from './access-request.js';
import { translator } from './texts.js';

export interface ConsentProps extends AccessRequest {
  /** Where either answer leads. It is shown to the user and allowed by the page's CSP. */
  redirectUri: string;
}

export function consentPage(context: PageContext, props: ConsentProps): Page {
  const t = translator(context.locale);
  return cardPage(
    { ...context, redirectUris: [props.redirectUri] },
    {
      title: t('consent.title', { client: props.clientName }),
      lead: t('consent.lead'),
      email: props.email,
      body: [
        errorAlert(props.error),
        requestedAccess(t, props),
        decision(t, props),
        note(t('consent.destination', { destination: destination(props.redirectUri) })),
      ],
      footer: switchAccount(t, props),
    },
  );
}

/** A native app's URI can name any host, so only its scheme says where it leads. */
function destination(redirectUri: string): string {
  const { protocol, host } = new URL(redirectUri);
  return protocol === 'https:' || protocol === 'http:' ? host : protocol.slice(0, -1);
}
