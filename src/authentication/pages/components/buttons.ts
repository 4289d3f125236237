import { type Html, html } from '../../../platform/index.js';
import { icon, type IconName } from './icons.js';

export interface Link {
  label: string;
  href: string;
  carries?: readonly Carried[];
}

/** What the page's script adds to a link's query, from the sign-in form as it is filled in. */
export type Carried = 'login_hint' | 'remember_me';

export interface ButtonOptions {
  variant?: 'primary' | 'secondary' | 'danger' | 'quiet';
  icon?: IconName;
  /** Posted as `intent`, to tell the buttons of one form apart. */
  intent?: string;
  /** For a button that does not need the form's required fields. */
  skipValidation?: boolean;
  /** Names the button for a screen reader where several share a label. */
  accessibleName?: string;
}

export function button(label: string, options: ButtonOptions = {}): Html {
  return html`
    <button
      type="submit"
      class="button button-${options.variant ?? 'primary'}"
      name=${options.intent && 'intent'}
      value=${options.intent}
      formnovalidate=${options.skipValidation}
      aria-label=${options.accessibleName}
    >
      ${options.icon && icon(options.icon)}${label}
    </button>
  `;
}

export function linkButton(target: Link, variant: 'primary' | 'secondary' = 'primary'): Html {
  return html`<a
    class="button button-${variant}"
    href=${target.href}
    data-carry=${target.carries?.join(' ')}
    >${target.label}</a
  >`;
}

export function link(label: string, href: string, carries?: readonly Carried[]): Html {
  return html`<a href=${href} data-carry=${carries?.join(' ')}>${label}</a>`;
}

export function buttonRow(...buttons: Html[]): Html {
  return html`<div class="button-row">${buttons}</div>`;
}

/** One of several ways to go on, as a large submit button. */
export function choice(option: {
  name: string;
  value: string;
  icon: IconName;
  title: string;
  description?: string;
}): Html {
  return html`
    <button type="submit" class="choice" name=${option.name} value=${option.value}>
      <span class="tile">${icon(option.icon)}</span>
      <span class="item-text">
        <strong>${option.title}</strong>
        ${option.description && html`<span class="muted">${option.description}</span>`}
      </span>
      ${icon('next')}
    </button>
  `;
}
