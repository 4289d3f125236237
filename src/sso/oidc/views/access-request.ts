import {
  alert,
  button,
  buttonRow,
  type CommonError,
  form,
  type FormTarget,
  link,
  scopeList,
} from '../../../authentication/pages/index.js';
import { type Html, html } from '../../../platform/index.js';
import type { Texts } from './texts.js';

/** A client asks a user for access. Posts `intent`: `allow` or `deny`. */
export interface AccessRequest {
  form: FormTarget;
  clientName: string;
  /** A client that registered itself chose its own name, which the user is warned of. */
  selfRegistered?: boolean;
  email: string;
  scopes: readonly string[];
  /** RFC 8707 resource indicators. */
  resources?: readonly string[];
  switchAccountUrl?: string;
  error?: CommonError;
}

export function requestedAccess(t: Texts, request: AccessRequest): Html {
  const { scopes, resources = [] } = request;
  const granted = [
    scopes.length > 0 && [html`<h2>${t('access.scopes')}</h2>`, scopeList(scopes)],
    resources.length > 0 && [
      html`<h2>${t('access.resources')}</h2>`,
      resources.map((resource) => html`<code>${resource}</code>`),
    ],
  ];
  return [
    request.selfRegistered && alert('info', t('access.selfRegistered')),
    granted.some(Boolean) && html`<div class="panel">${granted}</div>`,
  ];
}

export function decision(t: Texts, request: AccessRequest, fields?: Html): Html {
  return form(
    request.form,
    fields,
    buttonRow(
      button(t('access.deny'), { intent: 'deny', variant: 'secondary' }),
      button(t('access.allow'), { intent: 'allow' }),
    ),
  );
}

export function switchAccount(t: Texts, { switchAccountUrl }: AccessRequest): Html {
  return switchAccountUrl && link(t('access.switchAccount'), switchAccountUrl);
}
