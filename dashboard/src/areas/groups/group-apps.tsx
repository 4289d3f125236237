import { Button, Text } from '@mantine/core';
import { AppWindow } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useApi, useOperator } from '../../api/index.js';
import {
  EmptyState,
  KEEP_PAGE,
  PagedTable,
  RowLink,
  Status,
  useListState,
} from '../../ui/index.js';
import { ApplicationName } from '../common/names.js';
import type { GroupProps } from './group.js';

/** The clients that have the group among their `allowed_groups`. */
export function GroupApps({ home, group }: GroupProps): ReactNode {
  const organizationId = home.organization.id;
  const list = useListState();
  const { page, per_page } = list.query;
  const filter = { organization_id: organizationId, group_id: group.id };
  const query = { ...filter, page, per_page, sort: 'name', order: 'asc' } as const;
  const clients = useApi('get', '/api/admin/clients', { params: { query } }, KEEP_PAGE);
  const action = useOperator().may('client:update', { organizationId }) && (
    <Button component={Link} to={`/applications?org=${organizationId}`} variant="default">
      Go to applications
    </Button>
  );
  return (
    <PagedTable
      label="Apps"
      query={clients}
      list={list}
      toolbar={
        <Text c="dimmed">
          OIDC clients that admit this group by name. Those that admit everyone are not listed.
        </Text>
      }
      empty={
        <EmptyState icon={AppWindow} title="It opens no app" action={action}>
          A client names its groups in its settings, under “Who may sign in”.
        </EmptyState>
      }
      columns={[
        {
          title: 'Client',
          cell: ({ id, application_id, name, description }) => (
            <RowLink to={`/applications/${application_id}/clients/${id}`} detail={description}>
              {name}
            </RowLink>
          ),
        },
        { title: 'Application', cell: (client) => <ApplicationName id={client.application_id} /> },
        { title: 'Status', cell: ({ status }) => <Status value={status} /> },
      ]}
    />
  );
}
