import { TextInput } from '@mantine/core';
import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, queryOptions, useApi } from '../../api/index.js';
import {
  ActionMenu,
  confirmAction,
  EmptyState,
  Form,
  KEEP_PAGE,
  openDialog,
  PagedTable,
  SearchBox,
  storedAt,
  useEditForm,
  useListState,
} from '../../ui/index.js';
import { permissionsOf, type Role } from '../access/roles/draft.js';
import { TENANT } from '../access/tenant.js';
import { useMay } from '../common/application.js';
import { Named } from '../common/cells.js';
import { AddButton, Names, ToolbarEnd } from '../common/fields.js';
import { usePermissionNames } from '../common/permission-input.js';
import { LONG_LIST } from '../common/search-select.js';
import { SeveralSelect } from '../common/several-select.js';
import type { WorkspaceProps } from './workspace.js';

const ROLES = `${TENANT}/roles`;
const ROLE = `${ROLES}/{roleId}`;

/** The roles that only this workspace has. */
export function OwnRoles(props: WorkspaceProps): ReactNode {
  const { app } = props.home;
  const mayUpdate = useMay(app)('app:update');
  const list = useListState();
  const path = { applicationId: app.id };
  const query = { ...list.query, workspace_id: props.workspace.id, include_permissions: true };
  const roles = useApi('get', ROLES, { params: { path, query } }, KEEP_PAGE);
  const edit = (role?: Role): void =>
    openDialog(role ? 'Edit role' : 'New role', (close) => (
      <OwnRoleForm {...props} role={role} close={close} />
    ));
  const remove = ({ id: roleId, display_name }: Role): void =>
    confirmAction({
      title: `Delete ${display_name}?`,
      body: 'Only a role that nobody holds can be deleted. This cannot be undone.',
      confirm: 'Delete role',
      run: () => api.DELETE(ROLE, { params: { path: { ...path, roleId } } }),
      success: 'Role deleted',
    });
  return (
    <PagedTable
      label="Roles"
      query={roles}
      list={list}
      toolbar={
        <>
          <SearchBox list={list} label="Search its own roles" />
          <ToolbarEnd>
            {mayUpdate && <AddButton onClick={() => edit()}>New role</AddButton>}
          </ToolbarEnd>
        </>
      }
      empty={
        <EmptyState icon={ShieldCheck} title="No roles of its own">
          Members can hold any role of {app.name}. One that is made here exists only in this
          workspace.
        </EmptyState>
      }
      columns={[
        { title: 'Role', cell: (role) => <Named detail={role.name}>{role.display_name}</Named> },
        { title: 'Permissions', cell: (role) => <Names names={permissionsOf(role)} shown={8} /> },
        {
          title: 'Actions',
          quiet: true,
          hidden: !mayUpdate,
          cell: (role) => (
            <ActionMenu
              row={role.display_name}
              actions={[
                { label: 'Edit', onClick: () => edit(role) },
                { label: 'Delete', danger: true, onClick: () => remove(role) },
              ]}
            />
          ),
        },
      ]}
    />
  );
}

function OwnRoleForm({
  home,
  workspace,
  role,
  close,
}: WorkspaceProps & { role?: Role; close: () => void }): ReactNode {
  const path = { applicationId: home.app.id };
  const params = { path: { ...path, roleId: role?.id ?? '' } };
  const form = useEditForm({
    stored: role && storedAt(role, queryOptions('get', ROLE, { params }), ({ data }) => data),
    valuesOf: (role) => ({
      display_name: role?.display_name ?? '',
      name: role?.name ?? '',
      permissions: role ? permissionsOf(role) : [],
    }),
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'name' },
    run: ({ name, ...body }, { edited }) =>
      role
        ? api.PUT(ROLE, { params, body: edited(body) })
        : api.POST(ROLES, {
            params: { path },
            body: { ...body, name, workspace_id: workspace.id },
          }),
    success: 'Role saved',
    onDone: close,
  });
  return (
    <Form form={form} submit={role ? 'Save changes' : 'Create role'} onCancel={close}>
      <TextInput label="Name" required data-autofocus {...form.getInputProps('display_name')} />
      {!role && (
        <TextInput
          label="Slug"
          description="What the API calls it."
          required
          {...form.getInputProps('name')}
        />
      )}
      <SeveralSelect
        {...LONG_LIST}
        label="Permissions"
        description={`From those that ${home.app.name} has.`}
        nothingFoundMessage="No such permission"
        data={usePermissionNames(home.app.id)}
        {...form.getInputProps('permissions')}
      />
    </Form>
  );
}
