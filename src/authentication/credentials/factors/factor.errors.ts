import { defineError } from '../../../platform/index.js';

export const factorAlreadyEnabled = defineError(
  409,
  'MFA_ALREADY_ENABLED',
  'This second factor is already set up.',
);
export const factorNotEnabled = defineError(
  400,
  'MFA_NOT_ENABLED',
  'This second factor is not set up.',
);
export const invalidSetupCode = defineError(
  400,
  'MFA_INVALID_CODE',
  'The code is wrong, or the setup has expired or been replaced.',
);
export const factorRequired = defineError(
  403,
  'MFA_REQUIRED',
  'The organization requires this second factor.',
);
