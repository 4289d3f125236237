import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../../api/index.js';
import { Form, useApiForm } from '../../ui/index.js';
import type { NamedApplicationProps } from '../common/application.js';
import { expiryOf, ExpirySelect } from '../common/fields.js';
import { scopeOf } from '../common/scope.js';
import { useWorkspace } from '../workspaces/workspace.js';
import { RoleSelect, WorkspaceRoleSelect } from './role-select.js';
import { TENANT } from './tenant.js';
import { userIdOf, UserSelect } from './user-select.js';

/** What holds roles for its members. */
export interface Holder {
  kind: 'team' | 'group';
  id: string;
  /** A workspace's own holds roles only there. */
  workspaceId: string | null;
}

/** Gives a role to the holder, or without one, to a user. */
export function AssignForm({
  app,
  holder,
  close,
}: NamedApplicationProps & { holder?: Holder; close: () => void }): ReactNode {
  const applicationId = app.id;
  const workspace = useWorkspace(app.organization_id, holder?.workspaceId);
  const form = useApiForm({
    initialValues: { user_id: '', role_id: '', scope: '', expires_at: 'never' },
    fieldOf: { AUTHZ_ROLE_ALREADY_ASSIGNED: 'role_id' },
    run: async ({ user_id, role_id, scope, expires_at }): Promise<unknown> => {
      const body = {
        role_id,
        scope: workspace?.scope ?? scopeOf(scope),
        expires_at: expiryOf(expires_at),
      };
      if (!holder)
        return api.POST(`${TENANT}/users/{userId}/roles`, {
          params: { path: { applicationId, userId: await userIdOf(app, user_id) } },
          body,
        });
      return holder.kind === 'team'
        ? api.POST(`${TENANT}/teams/{teamId}/roles`, {
            params: { path: { applicationId, teamId: holder.id } },
            body,
          })
        : api.POST(`${TENANT}/groups/{groupId}/roles`, {
            params: { path: { applicationId, groupId: holder.id } },
            body,
          });
    },
    success: 'Role assigned',
    onDone: close,
  });
  const role = { label: 'Role', required: true, appId: app.id, ...form.getInputProps('role_id') };
  return (
    <Form form={form} submit="Assign" onCancel={close}>
      {!holder && <UserSelect app={app} {...form.getInputProps('user_id')} />}
      {workspace ? (
        <WorkspaceRoleSelect
          {...role}
          workspaceId={workspace.id}
          description={`It holds only in ${workspace.name}.`}
        />
      ) : (
        <>
          <RoleSelect {...role} />
          <TextInput
            label="Scope"
            placeholder="project:42"
            description="Without one, the role holds everywhere."
            {...form.getInputProps('scope')}
          />
        </>
      )}
      <ExpirySelect {...form.getInputProps('expires_at')} />
    </Form>
  );
}
