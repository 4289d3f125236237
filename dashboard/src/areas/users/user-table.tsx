import { Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../../api/index.js';
import {
  EmptyState,
  Filter,
  KEEP_PAGE,
  Muted,
  PagedTable,
  RowLink,
  SearchBox,
  Status,
  Time,
  useListState,
} from '../../ui/index.js';
import { FACTOR_NAMES, type User } from './user.js';
import { ExportMenu } from '../common/export-menu.js';
import { ToolbarEnd } from '../common/fields.js';
import { OrganizationName } from '../common/names.js';

const STATUSES = ['active', 'invited', 'inactive', 'suspended', 'locked', 'archived'] as const;
const TWO_FACTOR = [
  { value: 'on', label: 'Two-factor on' },
  { value: 'off', label: 'Two-factor off' },
];

/** One organization's users, or those of all that the operator may read. */
export function UserTable({ organizationId }: { organizationId?: string }): ReactNode {
  const list = useListState(['email', 'last_login_at', 'created_at']);
  const twoFactor = list.choice('two_factor', ['on', 'off']);
  const filters = {
    organization_id: organizationId,
    search: list.query.search,
    status: list.choice('status', STATUSES),
    two_factor_enabled: twoFactor && twoFactor === 'on',
  };
  const users = useApi(
    'get',
    '/api/admin/users',
    { params: { query: { ...list.query, ...filters } } },
    KEEP_PAGE,
  );

  return (
    <PagedTable
      label="Users"
      query={users}
      list={list}
      toolbar={
        <>
          <SearchBox list={list} label="Search by name or email" />
          <Filter list={list} name="status" label="Status" choices={STATUSES} />
          <Filter list={list} name="two_factor" label="Two-factor" choices={TWO_FACTOR} />
          {organizationId && (
            <ToolbarEnd>
              <ExportMenu entity="users" filters={filters}>
                Export
              </ExportMenu>
            </ToolbarEnd>
          )}
        </>
      }
      empty={
        <EmptyState icon={Users} title="No users yet">
          People appear here once they are created, are invited or sign up.
        </EmptyState>
      }
      columns={[
        {
          title: 'User',
          sort: 'email',
          cell: ({ id, name, email, username }) => (
            <RowLink
              to={`/users/${id}`}
              detail={[name && email, username].filter(Boolean).join(' · ') || undefined}
            >
              {name ?? email}
            </RowLink>
          ),
        },
        ...(organizationId
          ? []
          : [
              {
                title: 'Organization',
                cell: (user: User) => <OrganizationName id={user.organization_id} />,
              },
            ]),
        { title: 'Status', cell: ({ status }) => <Status value={status} /> },
        {
          title: 'Two-factor',
          cell: ({ two_factor_method: method }) =>
            method ? FACTOR_NAMES[method] : <Muted>Off</Muted>,
        },
        {
          title: 'Last sign-in',
          sort: 'last_login_at',
          cell: (user) => <Time value={user.last_login_at} />,
        },
        {
          title: 'Created',
          sort: 'created_at',
          cell: (user) => <Time value={user.created_at} />,
        },
      ]}
    />
  );
}
