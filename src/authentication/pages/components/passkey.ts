import { type Html, html } from '../../../platform/index.js';
import { withTexts } from '../texts.js';
import { alert, note } from './feedback.js';
import { type FormTarget, hiddenFields } from './form.js';

/**
 * The script posts the form's fields, URL-encoded, to `optionsUrl`, which answers with bare WebAuthn
 * options as JSON. It then submits the form with the authenticator's answer as JSON in `credential`.
 * If `optionsUrl` refuses, `credential` is posted empty, so that the next page can say why.
 */
export interface PasskeyTarget extends FormTarget {
  optionsUrl: string;
}

export interface PasskeyForm {
  ceremony: 'get' | 'create';
  target: PasskeyTarget;
  /** Whether to say why the form is missing in a browser that cannot run it. */
  explainAbsence: boolean;
}

export function passkeyForm(
  { ceremony, target, explainAbsence }: PasskeyForm,
  ...content: Html[]
): Html {
  return withTexts(
    (t) => html`
      <form
        method="post"
        action=${target.action}
        data-passkey=${ceremony}
        data-options-url=${target.optionsUrl}
      >
        ${hiddenFields({ ...target.hidden, credential: '' })}${content}
        <div data-passkey-failure hidden>${alert('error', t(`passkey.${ceremony}Failed`))}</div>
      </form>
      ${explainAbsence && html`<div data-passkey-absent>${note(t('passkey.unsupported'))}</div>`}
    `,
  );
}
