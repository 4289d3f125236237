import { Button, CloseButton, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, messageOf, type Schemas, useApi, useOperator } from '../../api/index.js';
import {
  confirmAction,
  EmptyState,
  KEEP_PAGE,
  Muted,
  openDialog,
  Page,
  PagedTable,
  RowLink,
  SearchBox,
  Status,
  Time,
  useListState,
} from '../../ui/index.js';
import { AddButton } from '../common/fields.js';
import { ApplicationName, OrganizationName } from '../common/names.js';
import { OperatorRoleForm } from './operator-forms.js';

export default function OperatorList(): ReactNode {
  const operator = useOperator();
  const { admin_organization_id: orgId, built_in_application_id: appId } = operator.deployment;
  const list = useListState(['email', 'last_login_at']);
  const params = { path: { orgId }, query: list.query };
  const users = useApi('get', '/api/admin/organizations/{orgId}/users', { params }, KEEP_PAGE);
  const invite = (): void =>
    openDialog('Invite an operator', (close) => <OperatorRoleForm close={close} />);
  const assign = (userId: string, email: string): void =>
    openDialog(`A role for ${email}`, (close) => (
      <OperatorRoleForm userId={userId} close={close} />
    ));
  return (
    <Page
      title="Operators"
      description="The people who run Doorwell. A role can be limited to one organization or application."
      actions={
        <>
          {operator.may('app:read', { applicationId: appId, organizationId: orgId }) && (
            <Button component={Link} to={`/access/${appId}`} variant="default">
              What each role may do
            </Button>
          )}
          {operator.isSuperAdmin && <AddButton onClick={invite}>Invite an operator</AddButton>}
        </>
      }
    >
      <PagedTable
        label="Operators"
        query={users}
        list={list}
        toolbar={<SearchBox list={list} label="Search by name or email" />}
        empty={<EmptyState title="No operators" />}
        columns={[
          {
            title: 'Operator',
            sort: 'email',
            cell: ({ id, email, name }) => (
              <RowLink to={`/users/${id}`} detail={name}>
                {email}
              </RowLink>
            ),
          },
          { title: 'Roles', cell: ({ id, email }) => <HeldRoles userId={id} email={email} /> },
          { title: 'Status', cell: ({ status }) => <Status value={status} /> },
          {
            title: 'Last sign-in',
            sort: 'last_login_at',
            cell: (row) => <Time value={row.last_login_at} />,
          },
          {
            title: 'Actions',
            quiet: true,
            hidden: !operator.isSuperAdmin,
            cell: ({ id, email, status }) =>
              status !== 'archived' && (
                <Button size="xs" variant="default" onClick={() => assign(id, email)}>
                  Add a role
                </Button>
              ),
          },
        ]}
      />
    </Page>
  );
}

function HeldRoles({ userId, email }: { userId: string; email: string }): ReactNode {
  const { isSuperAdmin } = useOperator();
  const held = useApi('get', '/api/admin/users/{userId}/roles', { params: { path: { userId } } });
  const params = { path: { key: 'super_admin_user_id' } };
  const first = useApi(
    'get',
    '/api/admin/config/{key}',
    { params },
    { enabled: isSuperAdmin },
  ).data;
  const isProtected = ({ slug, scope }: Schemas['HeldRoleView']): boolean =>
    first?.data.value === userId && slug === 'super-admin' && !scope;
  const remove = ({ id: roleId, name, scope }: Schemas['HeldRoleView']): void =>
    confirmAction({
      title: `Remove ${name}?`,
      body: `${email} loses it at once. An operator with no role cannot sign in here.`,
      confirm: 'Remove role',
      run: () =>
        api.DELETE('/api/admin/users/{userId}/roles/{roleId}', {
          params: { path: { userId, roleId }, query: { scope: scope ?? undefined } },
        }),
      success: 'Role removed',
    });
  if (!held.data) return <Muted>{held.error ? messageOf(held.error) : '…'}</Muted>;
  if (held.data.data.length === 0) return <Muted>None</Muted>;
  return (
    <Stack gap={2}>
      {held.data.data.map((role) => (
        <Group key={[role.id, role.scope, role.team_id].join()} gap={4}>
          {role.name}
          {role.scope && <Reach scope={role.scope} />}
          {role.team_id && <Muted>through a team</Muted>}
          {first && !role.team_id && !isProtected(role) && (
            <CloseButton
              size="sm"
              aria-label={`Remove ${role.name} from ${email}`}
              onClick={() => remove(role)}
            />
          )}
        </Group>
      ))}
    </Stack>
  );
}

function Reach({ scope }: { scope: string }): ReactNode {
  const [kind, id = ''] = scope.split(':');
  return (
    <>
      <Muted>{kind === 'org' ? 'of the organization' : 'of the application'}</Muted>
      {kind === 'org' ? <OrganizationName id={id} /> : <ApplicationName id={id} />}
    </>
  );
}
