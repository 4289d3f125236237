import { DEVICE_CODE_GRANT, type GrantType } from '../../../identity/clients/index.js';
import { AuthorizationCodeGrant } from './authorization-code.grant.js';
import { ClientCredentialsGrant } from './client-credentials.grant.js';
import { DeviceCodeGrant } from './device-code.grant.js';
import type { GrantHandlerClass } from './grant-handler.js';
import { RefreshTokenGrant } from './refresh-token.grant.js';

/** A grant type that a client can be given does not compile without its handler. */
export const GRANT_HANDLERS: Record<GrantType, GrantHandlerClass> = {
  authorization_code: AuthorizationCodeGrant,
  refresh_token: RefreshTokenGrant,
  client_credentials: ClientCredentialsGrant,
  [DEVICE_CODE_GRANT]: DeviceCodeGrant,
};

export const GRANT_PARAMETERS: string[] = [
  ...new Set(Object.values(GRANT_HANDLERS).flatMap(({ parameters }) => parameters)),
];
