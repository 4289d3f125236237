import { defineError } from '../../platform/index.js';

export const invitationNotFound = defineError(
  404,
  'RESOURCE_NOT_FOUND',
  'There is no such invitation.',
);
export const invitationSpent = defineError(
  404,
  'INVITATION_INVALID',
  'This invitation was accepted, withdrawn or replaced.',
);
export const invitationExpired = defineError(
  410,
  'INVITATION_EXPIRED',
  'This invitation has expired.',
);
