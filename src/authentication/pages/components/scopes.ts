import { type Html, html } from '../../../platform/index.js';
import { withTexts } from '../texts.js';
import { icon } from './icons.js';

const STANDARD_SCOPES = [
  'openid',
  'profile',
  'email',
  'phone',
  'address',
  'roles',
  'groups',
  'workspace',
  'offline_access',
] as const;

/** What OAuth scopes allow, in plain words. An application's own scope is shown by its name. */
export function scopeList(scopes: readonly string[]): Html {
  if (scopes.length === 0) return null;
  return withTexts((t) => {
    const items = scopes.map((scope) => {
      const standard = STANDARD_SCOPES.find((name) => name === scope);
      const text = standard ? t(`scope.${standard}`) : html`<code>${scope}</code>`;
      return html`<li>${icon('check')}<span>${text}</span></li>`;
    });
    return html`<ul class="scopes">
      ${items}
    </ul>`;
  });
}
