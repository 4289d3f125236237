import { Select, type SelectProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { useApi } from '../../api/index.js';
import { LONG_LIST } from '../common/search-select.js';
import { labelOfRole, useUsableRoles } from '../workspaces/workspace.js';
import { APPLICATION } from './tenant.js';

interface RoleSelectProps extends SelectProps {
  appId: string;
}

/** @param by a setting names a role by its slug, which may outlive the role */
export function RoleSelect({
  appId,
  by = 'id',
  ...select
}: RoleSelectProps & { by?: 'id' | 'slug' }): ReactNode {
  const roles = useApi('get', `${APPLICATION}/roles`, { params: { path: { appId } } }).data?.data;
  const data = roles?.map((role) => ({ value: role[by], label: role.name }));
  const { value } = select;
  if (by === 'slug' && value && data?.every((option) => option.value !== value))
    data.push({ value, label: `${value} (no such role)` });
  return <Choice data={data} {...select} />;
}

/** It offers the workspace's own roles too. */
export function WorkspaceRoleSelect({
  appId,
  workspaceId,
  ...select
}: RoleSelectProps & { workspaceId: string }): ReactNode {
  const roles = useUsableRoles(appId, workspaceId);
  const data = roles?.map((role) => ({ value: role.id, label: labelOfRole(role) }));
  return <Choice data={data} {...select} />;
}

function Choice(select: SelectProps): ReactNode {
  return (
    <Select
      {...LONG_LIST}
      allowDeselect={false}
      nothingFoundMessage="No such role"
      {...select}
      value={select.value || null}
    />
  );
}
