import { type Schemas, useApi, useOperator } from '../../api/index.js';

export type User = Schemas['OperatorUserView'];

export const FACTOR_NAMES = { totp: 'Authenticator app', email: 'Code by email' };

export function pathTo({ id }: User): { path: { userId: string } } {
  return { path: { userId: id } };
}

/** What the operator may do to this user. An archived one can only be read, or purged. */
export function useMayOn(user: User): (permission: string) => boolean {
  const operator = useOperator();
  return (permission) =>
    operator.may(permission, { organizationId: user.organization_id }) &&
    (user.status !== 'archived' || permission.endsWith(':read') || permission === 'user:purge');
}

/** The first operator can be neither shut out nor stripped of a second factor. */
export function useIsFirstOperator({ id, organization_id }: User): boolean {
  const { isSuperAdmin, deployment } = useOperator();
  const enabled = isSuperAdmin && organization_id === deployment.admin_organization_id;
  const params = { path: { key: 'super_admin_user_id' } };
  return useApi('get', '/api/admin/config/{key}', { params }, { enabled }).data?.data.value === id;
}
