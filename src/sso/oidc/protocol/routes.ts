import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import { renderErrorPage } from '../../../authentication/sign-in/index.js';
import { allow } from '../../../core/routing/index.js';
import { renderOAuthError } from './errors.js';

/** An endpoint under an issuer, which programs call. */
export const ENDPOINT = {
  access: allow.organizationPublic,
  form: true,
  renderError: renderOAuthError,
} as const;

/** One whose limits depend on who turns out to be calling. */
export const AUTHENTICATED_ENDPOINT = { ...ENDPOINT, limit: 'in-handler' } as const;

/** One that people reach in a browser. */
export const PAGE = { ...ENDPOINT, hidden: true, renderError: renderErrorPage } as const;

/** Spread over the above, for a path that names no organization. */
export const ALIAS = { access: allow.deploymentPublic, hidden: true } as const;

export function aliasPaths(name: string): string[] {
  return [`oidc/${name}`, `api/oidc/${name}`];
}

/** Describes the form of an endpoint at which a client authenticates. */
export function ClientForm(required: string[], optional: string[] = []): MethodDecorator {
  const credentials = ['client_id', 'client_secret', 'client_assertion_type', 'client_assertion'];
  const names = [...required, ...optional, ...credentials];
  const properties = Object.fromEntries(names.map((name) => [name, { type: 'string' }]));
  return applyDecorators(
    ApiConsumes('application/x-www-form-urlencoded', 'application/json'),
    ApiBody({ schema: { type: 'object', properties, ...(required.length > 0 && { required }) } }),
  );
}
