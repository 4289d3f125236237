import { type Html, html } from '../../../platform/index.js';

/** Where a form posts, and the CSRF token and flow state that travel with it. */
export interface FormTarget {
  action: string;
  hidden: Readonly<Record<string, string>>;
}

export function hiddenFields(fields: FormTarget['hidden']): Html {
  return Object.entries(fields).map(
    ([name, value]) => html`<input type="hidden" name=${name} value=${value} />`,
  );
}

export function form(target: FormTarget, ...content: Html[]): Html {
  return html`
    <form method="post" action=${target.action}>${hiddenFields(target.hidden)}${content}</form>
  `;
}

/** The same target with more hidden fields, such as the `intent` that tells a page's forms apart. */
export function withFields(target: FormTarget, fields: FormTarget['hidden']): FormTarget {
  return { action: target.action, hidden: { ...target.hidden, ...fields } };
}
