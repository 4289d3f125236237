export const TENANT = '/api/v1/applications/{applicationId}';
export const APPLICATION = '/api/admin/applications/{appId}';
