import { defineError } from '../../platform/index.js';

export const invalidClient = defineError(
  401,
  'SSO_INVALID_CLIENT',
  'The client is unknown or inactive, or its secret is wrong.',
);
export const ssoSwitchedOff = defineError(
  403,
  'SSO_DISABLED',
  'Single sign-on is switched off for this client.',
);
export const codeRequired = defineError(
  401,
  'AUTH_MFA_CODE_REQUIRED',
  'Send this request again with the code of a second factor.',
);
export const invalidSsoToken = defineError(401, 'AUTH_TOKEN_INVALID', 'The token is not valid.');
