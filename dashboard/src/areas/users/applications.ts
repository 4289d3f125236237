import { useQueries } from '@tanstack/react-query';
import { queryOptions, type Schemas, useApi, useOperator } from '../../api/index.js';
import type { Query } from '../../ui/index.js';

export type Application = Schemas['ApplicationView'];

/** Those at home in an organization or offered to it, as far as the operator may read them. */
export function useApplicationsOf(organizationId: string): Query<Application[]> {
  const operator = useOperator();
  const mayRead = operator.maySomewhere('app:read');
  const params = {
    query: { organization_id: organizationId, sort: 'name', order: 'asc', per_page: 100 },
  } as const;
  const atHome = useApi('get', '/api/admin/applications', { params }, { enabled: mayRead });
  // Only a client tells that an application from elsewhere is offered here.
  const clients = useApi(
    'get',
    '/api/admin/clients',
    { params },
    { enabled: operator.may('app:read') && operator.may('client:read', { organizationId }) },
  );

  const own = atHome.data?.data;
  const offeredIds = new Set(
    own &&
      clients.data?.data
        .filter(({ status }) => status !== 'revoked')
        .map((client) => client.application_id),
  );
  own?.forEach(({ id }) => offeredIds.delete(id));
  const offered = useQueries({
    queries: [...offeredIds].map((appId) =>
      queryOptions('get', '/api/admin/applications/{appId}', { params: { path: { appId } } }),
    ),
  }).flatMap(({ data }) => data?.data ?? []);

  return {
    data: mayRead ? own && [...own, ...offered] : [],
    error: atHome.error,
    refetch: atHome.refetch,
  };
}

interface Assignable {
  roles: Schemas['OperatorRoleView'][];
  /** For a `Select`. */
  options: { value: string; label: string }[];
  isLoading: boolean;
}

/** Any role of an application in the operator's reach, and those that others leave to customers. */
export function useAssignableRoles(orgId: string): Assignable {
  const operator = useOperator();
  const enabled = operator.may('role:assign', { organizationId: orgId });
  const applications = useApplicationsOf(orgId).data;
  const leftToCustomers = useApi(
    'get',
    '/api/admin/organizations/{orgId}/assignable-roles',
    { params: { path: { orgId } } },
    { enabled },
  );
  const inReach = useQueries({
    queries: (applications ?? [])
      .filter(({ id, organization_id }) =>
        operator.may('role:assign', { applicationId: id, organizationId: organization_id }),
      )
      .map(({ id }) =>
        queryOptions('get', '/api/admin/applications/{appId}/roles', {
          params: { path: { appId: id } },
        }),
      ),
  });

  const lists = [...inReach, leftToCustomers];
  const all = lists.flatMap(({ data }) => data?.data ?? []);
  const roles = [...new Map(all.map((role) => [role.id, role])).values()];
  const options = roles.map(({ id, name, application_id }) => {
    const application = applications?.find((one) => one.id === application_id);
    return { value: id, label: application ? `${name} (${application.name})` : name };
  });
  return { roles, options, isLoading: !applications || lists.some((list) => list.isLoading) };
}
