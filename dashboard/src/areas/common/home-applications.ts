import { useQuery } from '@tanstack/react-query';
import { api, useOperator } from '../../api/index.js';
import type { Query } from '../../ui/index.js';
import type { NamedApplication } from './application.js';
import { everyPage } from './every-page.js';

/** The active applications through which an organization's workspaces and groups are reached. */
export function useHomeApplications(
  orgId: string,
  isWanted: boolean = true,
): Query<NamedApplication[]> {
  const enabled = useOperator().may('user:read', { organizationId: orgId }) && isWanted;
  return useQuery({
    queryKey: ['home applications', orgId],
    queryFn: async () => {
      const all = await everyPage((query) =>
        api.GET('/api/admin/organizations/{orgId}/home-applications', {
          params: { path: { orgId }, query },
        }),
      );
      return all.filter(({ status }) => status === 'active');
    },
    enabled,
  });
}

/** Any will do for what they share. Undefined while it loads, and if there is none in sight. */
export function useHomeApplicationId(orgId: string, isWanted: boolean = true): string | undefined {
  return useHomeApplications(orgId, isWanted).data?.[0]?.id;
}
