import { Button } from '@mantine/core';
import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Navigate } from 'react-router';
import { useApi, useOperator } from '../../api/index.js';
import { EmptyState, Loaded, Page, useOrganizationId } from '../../ui/index.js';

/** Access is always about one application, so this leads to the newest. */
export default function FirstApplication(): ReactNode {
  const builtIn = useOperator().deployment.built_in_application_id;
  const query = { organization_id: useOrganizationId(), status: 'active', per_page: 2 } as const;
  const applications = useApi('get', '/api/admin/applications', { params: { query } });
  return (
    <Loaded query={applications}>
      {({ data }) => {
        const first = data.find(({ id }) => id !== builtIn) ?? data[0];
        if (first) return <Navigate to={`/access/${first.id}`} replace />;
        const action = (
          <Button component={Link} to="/applications" variant="default">
            Go to applications
          </Button>
        );
        return (
          <Page title="Access">
            <div className="card">
              <EmptyState icon={ShieldCheck} title="No active application" action={action}>
                Roles, teams and policies belong to an application.
              </EmptyState>
            </div>
          </Page>
        );
      }}
    </Loaded>
  );
}
