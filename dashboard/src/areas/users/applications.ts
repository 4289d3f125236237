import { useQuery } from '@tanstack/react-query';
import { api, dataOf, type Schemas, useApi, useOperator } from '../../api/index.js';
import type { Query } from '../../ui/index.js';
import { everyPage, type Paging } from '../common/every-page.js';

export type Application = Schemas['ApplicationView'];

async function applicationsOf(orgId: string, withOffered: boolean): Promise<Application[]> {
  const filter = { organization_id: orgId, sort: 'name', order: 'asc' } as const;
  const init = (paging: Paging): { params: { query: typeof filter & Paging } } => ({
    params: { query: { ...filter, ...paging } },
  });
  const own = await everyPage((paging) => api.GET('/api/admin/applications', init(paging)));
  if (!withOffered) return own;

  // Only a client tells that an application from elsewhere is offered here.
  const clients = await everyPage((paging) => api.GET('/api/admin/clients', init(paging)));
  const live = clients.filter(({ status }) => status !== 'revoked');
  const offeredIds = new Set(live.map((client) => client.application_id));
  own.forEach(({ id }) => offeredIds.delete(id));
  const offered = [...offeredIds].map((appId) =>
    dataOf(api.GET('/api/admin/applications/{appId}', { params: { path: { appId } } })),
  );
  return [...own, ...(await Promise.all(offered))];
}

/** Those at home in an organization or offered to it, as far as the operator may read them. */
export function useApplicationsOf(organizationId: string): Query<Application[]> {
  const operator = useOperator();
  const mayRead = operator.maySomewhere('app:read');
  const withOffered = operator.may('app:read') && operator.may('client:read', { organizationId });
  return useQuery({
    queryKey: ['applications of', organizationId, mayRead, withOffered],
    queryFn: () => (mayRead ? applicationsOf(organizationId, withOffered) : []),
  });
}

interface Assignable {
  roles: Schemas['OperatorRoleView'][];
  /** For a `Select`. */
  options: { value: string; label: string }[];
  isLoading: boolean;
}

/** Any role of an application in the operator's reach, and those that others leave to customers. */
export function useAssignableRoles(orgId: string): Assignable {
  const enabled = useOperator().may('role:assign', { organizationId: orgId });
  const applications = useApplicationsOf(orgId).data;
  const assignable = useApi(
    'get',
    '/api/admin/organizations/{orgId}/assignable-roles',
    { params: { path: { orgId }, query: { all: true } } },
    { enabled },
  );
  const roles = assignable.data?.data ?? [];
  const options = roles.map(({ id, name, application_id }) => {
    const application = applications?.find((one) => one.id === application_id);
    return { value: id, label: application ? `${name} (${application.name})` : name };
  });
  return { roles, options, isLoading: !applications || assignable.isLoading };
}
