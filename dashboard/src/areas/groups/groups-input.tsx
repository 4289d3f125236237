import type { MultiSelectProps } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useQueries } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { queryOptions, useApi } from '../../api/index.js';
import { KEEP_PAGE } from '../../ui/index.js';
import { useHomeApplicationId } from '../common/home-applications.js';
import { MORE } from '../common/search-select.js';
import { SeveralSelect } from '../common/several-select.js';
import { GROUP, type Group, GROUPS } from './group.js';

interface GroupsInputProps extends MultiSelectProps {
  organizationId: string;
  value: string[];
}

const labelOf = ({ name, workspace_id }: Group): string =>
  workspace_id ? `${name} (a workspace’s)` : name;

/** Ids of groups, which the server finds. One whose name is out of sight shows as its id. */
export function GroupsInput({ organizationId, value, ...select }: GroupsInputProps): ReactNode {
  const applicationId = useHomeApplicationId(organizationId) ?? '';
  const enabled = applicationId !== '';
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed.trim(), 200);
  const params = { path: { applicationId }, query: { search, per_page: 100 } };
  const found = useApi('get', GROUPS, { params }, { ...KEEP_PAGE, enabled }).data;
  const options = (found?.data ?? []).map((group) => ({ value: group.id, label: labelOf(group) }));

  const others = value.filter((id) => !options.some((option) => option.value === id));
  const chosen = useQueries({
    queries: others.map((groupId) =>
      queryOptions(
        'get',
        GROUP,
        { params: { path: { applicationId, groupId } } },
        { enabled: Boolean(found) },
      ),
    ),
  }).map(({ data }, index) => {
    const id = others[index] ?? '';
    return { value: id, label: data ? labelOf(data.data) : `${id.slice(0, 8)}…` };
  });
  return (
    <SeveralSelect
      searchable
      maxLength={255}
      nothingFoundMessage={found && 'No such group'}
      {...select}
      value={value}
      data={[...chosen, ...options]}
      filter={() => ((found?.last_page ?? 1) > 1 ? [...options, MORE] : options)}
      searchValue={typed}
      onSearchChange={setTyped}
    />
  );
}
