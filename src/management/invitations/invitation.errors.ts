import { defineError } from '../../platform/index.js';

export { invitationSpent } from '../../authentication/sign-in/index.js';

export const invitationNotFound = defineError(
  404,
  'RESOURCE_NOT_FOUND',
  'There is no such invitation.',
);
export const invitationExpired = defineError(
  410,
  'INVITATION_EXPIRED',
  'This invitation has expired.',
);
