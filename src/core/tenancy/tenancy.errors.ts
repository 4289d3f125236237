import { defineError } from '../../platform/index.js';

export const applicationNotFound = defineError(
  404,
  'APPLICATION_NOT_FOUND',
  'There is no such application.',
);
export const applicationInactive = defineError(
  403,
  'APPLICATION_INACTIVE',
  'This application is not active.',
);
export const organizationNotFound = defineError(
  404,
  'RESOURCE_NOT_FOUND',
  'There is no such organization.',
);
export const organizationSuspended = defineError(
  403,
  'ORGANIZATION_SUSPENDED',
  'This organization is suspended.',
);
export const organizationArchived = defineError(
  410,
  'ORGANIZATION_ARCHIVED',
  'This organization is archived.',
);
