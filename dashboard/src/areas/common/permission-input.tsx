import { Autocomplete, type AutocompleteProps, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useApi, useOperator } from '../../api/index.js';

export function usePermissionNames(appId: string): string[] | undefined {
  const enabled = useOperator().maySomewhere('app:read') && Boolean(appId);
  const params = { path: { appId } };
  const known = useApi(
    'get',
    '/api/admin/applications/{appId}/permissions',
    { params },
    { enabled },
  );
  return known.data?.data.map(({ slug }) => slug).sort();
}

/** Whether a whole name was typed that the application lacks, which is most often a slip. */
export function useIsUnknownPermission(appId: string, name: string = ''): boolean {
  return usePermissionNames(appId)?.includes(name) === false && /.:./.test(name);
}

export function PermissionInput({
  appId,
  description,
  ...input
}: { appId: string } & AutocompleteProps): ReactNode {
  const warning = useIsUnknownPermission(appId, input.value) && (
    <Text span inherit c="var(--warning)" role="status">
      This application has no permission of that name.
    </Text>
  );
  return (
    <Autocomplete
      label="Permission"
      placeholder="resource:action"
      required
      limit={50}
      data={usePermissionNames(appId)}
      description={warning || description}
      {...input}
    />
  );
}
