import { Button, Code, Group } from '@mantine/core';
import { Shield } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Schemas, useApi } from '../../api/index.js';
import {
  confirmAction,
  EmptyState,
  Loaded,
  Muted,
  openDialog,
  Section,
  Table,
  Time,
} from '../../ui/index.js';
import { useHomeApplicationId } from '../common/home-applications.js';
import { RoleName } from '../common/role-name.js';
import { Scope } from '../common/scope.js';
import { GroupLink } from '../groups/group-link.js';
import { WorkspaceLink } from '../workspaces/workspace-name.js';
import { type Workspace, WORKSPACES_OF_USER } from '../workspaces/workspace.js';
import { useApplicationsOf, useAssignableRoles } from './applications.js';
import { AssignRole } from './assign-role.js';
import { pathTo, useMayOn, type User } from './user.js';

type HeldRole = Schemas['HeldRoleView'];

/** One request names all their workspaces, of which there can be a thousand. */
function useWorkspacesByScope(user: User, isWanted: boolean): Map<string | null, Workspace> {
  const applicationId = useHomeApplicationId(user.organization_id, isWanted);
  const params = { path: { applicationId: applicationId ?? '', userId: user.id } };
  const enabled = isWanted && Boolean(applicationId);
  const workspaces = useApi('get', WORKSPACES_OF_USER, { params }, { enabled }).data?.data;
  return new Map(workspaces?.map((workspace) => [workspace.scope, workspace]));
}

export function Roles({ user }: { user: User }): ReactNode {
  const held = useApi('get', '/api/admin/users/{userId}/roles', { params: pathTo(user) });
  const applications = useApplicationsOf(user.organization_id).data ?? [];
  const assignable = useAssignableRoles(user.organization_id).roles;
  const mayAssign = useMayOn(user)('role:assign');
  const organizationId = user.organization_id;
  const workspaces = useWorkspacesByScope(
    user,
    held.data?.data.some(({ scope }) => scope) ?? false,
  );

  const assign = (): void =>
    openDialog('Assign a role', (close) => <AssignRole user={user} close={close} />);
  const remove = ({ id, name, scope }: HeldRole): void =>
    confirmAction({
      title: `Remove ${name}?`,
      body: 'The very next permission check goes without it.',
      confirm: 'Remove',
      run: () =>
        api.DELETE('/api/admin/users/{userId}/roles/{roleId}', {
          params: { path: { userId: user.id, roleId: id }, query: { scope: scope ?? undefined } },
        }),
      success: 'Role removed',
    });
  const removal = (role: HeldRole): ReactNode =>
    !role.team_id &&
    !role.group_id &&
    assignable.some(({ id }) => id === role.id) && (
      <Button
        size="xs"
        variant="default"
        aria-label={`Remove ${role.name}`}
        onClick={() => remove(role)}
      >
        Remove
      </Button>
    );
  return (
    <>
      <Section
        title="Roles"
        flush
        actions={
          mayAssign && (
            <Button variant="default" onClick={assign}>
              Assign a role
            </Button>
          )
        }
      >
        <Loaded query={held}>
          {({ data }) => (
            <Table
              label="Roles held"
              rows={data}
              keyOf={({ id, scope, team_id, group_id }) =>
                JSON.stringify([id, scope, team_id ?? group_id])
              }
              empty={<EmptyState icon={Shield} title="No roles" />}
              columns={[
                {
                  title: 'Role',
                  cell: ({ name, slug, team_id, group_id }) => (
                    <>
                      <RoleName name={slug}>{name}</RoleName>{' '}
                      {team_id && <Muted>through a team</Muted>}
                      {group_id && (
                        <Muted>
                          through <GroupLink organizationId={organizationId} id={group_id} />
                        </Muted>
                      )}
                    </>
                  ),
                },
                {
                  title: 'Application',
                  hidden: applications.length === 0,
                  cell: (role) =>
                    applications.find(({ id }) => id === role.application_id)?.name ?? (
                      <Muted>Another organization’s</Muted>
                    ),
                },
                {
                  title: 'Scope',
                  cell: ({ scope }) => {
                    const workspace = workspaces.get(scope);
                    return workspace ? (
                      <WorkspaceLink organizationId={organizationId} workspace={workspace} />
                    ) : (
                      <Scope value={scope} />
                    );
                  },
                },
                { title: 'Expires', cell: ({ expires_at }) => <Time value={expires_at} /> },
                { title: 'Actions', quiet: true, hidden: !mayAssign, cell: removal },
              ]}
            />
          )}
        </Loaded>
      </Section>
      <Permissions user={user} />
    </>
  );
}

function Permissions({ user }: { user: User }): ReactNode {
  const permissions = useApi('get', '/api/admin/users/{userId}/roles/permissions', {
    params: pathTo(user),
  }).data?.data;
  if (!permissions?.length) return null;
  return (
    <Section title="Permissions" description="What these roles add up to.">
      <Group gap={6}>
        {permissions.map(({ id, slug }) => (
          <Code key={id}>{slug}</Code>
        ))}
      </Group>
    </Section>
  );
}
