import type { MultiSelectProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { LONG_LIST } from '../common/search-select.js';
import { SeveralSelect } from '../common/several-select.js';
import { labelOfRole, useUsableRoles, type WorkspaceProps } from './workspace.js';

interface RolesInputProps extends WorkspaceProps, MultiSelectProps {
  /** A member's roles go by name, and an invitation's by id. */
  by: 'name' | 'id';
}

/** Roles to hold at the workspace's scope. */
export function RolesInput({ home, workspace, by, ...select }: RolesInputProps): ReactNode {
  const roles = useUsableRoles(home.app.id, workspace.id);
  return (
    <SeveralSelect
      {...LONG_LIST}
      label="Roles"
      description={`In ${home.app.name}. They hold only in this workspace.`}
      nothingFoundMessage={roles && 'No such role'}
      data={roles?.map((role) => ({ value: role[by], label: labelOfRole(role) }))}
      {...select}
    />
  );
}
