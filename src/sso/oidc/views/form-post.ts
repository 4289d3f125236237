import {
  button,
  cardPage,
  hiddenFields,
  type Page,
  type PageContext,
} from '../../../authentication/pages/index.js';
import { html } from '../../../platform/index.js';
import { translator } from './texts.js';

export interface FormPostProps {
  redirectUri: string;
  parameters: Readonly<Record<string, string>>;
}

/** OAuth 2.0 Form Post Response Mode §2. The script submits the form; without it, the user does. */
export function formPostPage(context: PageContext, props: FormPostProps): Page {
  const t = translator(context.locale);
  return cardPage(
    { ...context, redirectUris: [props.redirectUri] },
    {
      title: t('formPost.title'),
      lead: t('formPost.lead'),
      body: html`
        <form method="post" action=${props.redirectUri} data-auto-submit>
          ${hiddenFields(props.parameters)}${button(t('continue'))}
        </form>
      `,
    },
  );
}
