import { Button } from '@mantine/core';
import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Schemas } from '../../api/index.js';
import { confirmAction, EmptyState, openDialog, Table, Time } from '../../ui/index.js';
import type { NamedApplicationProps } from '../common/application.js';
import { RoleName } from '../common/role-name.js';
import { NamedScope } from '../workspaces/workspace-name.js';
import { AssignForm, type Holder } from './assign-form.js';
import { TENANT } from './tenant.js';

interface HolderProps extends NamedApplicationProps {
  holder: Holder;
}

export function AssignButton(props: HolderProps): ReactNode {
  const assign = (): void =>
    openDialog('Assign a role', (close) => <AssignForm {...props} close={close} />);
  return (
    <Button variant="default" onClick={assign}>
      Assign a role
    </Button>
  );
}

interface HeldRolesProps extends HolderProps {
  label: string;
  roles: Schemas['TeamRoleView'][];
  mayRemove: boolean;
}

/** The roles that a team or a group holds in one application. */
export function HeldRoles({ label, app, holder, roles, mayRemove }: HeldRolesProps): ReactNode {
  const remove = ({ role, scope }: Schemas['TeamRoleView']): void => {
    const path = { applicationId: app.id, roleId: role.id };
    const query = { scope: scope ?? undefined };
    confirmAction({
      title: `Remove ${role.display_name}?`,
      body: `The ${holder.kind}'s members lose it at once.`,
      confirm: 'Remove role',
      run: (): Promise<unknown> =>
        holder.kind === 'team'
          ? api.DELETE(`${TENANT}/teams/{teamId}/roles/{roleId}`, {
              params: { path: { ...path, teamId: holder.id }, query },
            })
          : api.DELETE(`${TENANT}/groups/{groupId}/roles/{roleId}`, {
              params: { path: { ...path, groupId: holder.id }, query },
            }),
      success: 'Role removed',
    });
  };
  return (
    <Table
      label={label}
      rows={roles}
      empty={<EmptyState icon={ShieldCheck} title="No roles" />}
      columns={[
        {
          title: 'Role',
          cell: ({ role }) => <RoleName name={role.name}>{role.display_name}</RoleName>,
        },
        {
          title: 'Scope',
          cell: ({ scope }) => <NamedScope organizationId={app.organization_id} value={scope} />,
        },
        { title: 'Expires', cell: (row) => <Time value={row.expires_at} /> },
        {
          title: 'Actions',
          quiet: true,
          hidden: !mayRemove,
          cell: (row) => (
            <Button size="xs" variant="default" onClick={() => remove(row)}>
              Remove
            </Button>
          ),
        },
      ]}
    />
  );
}
