import { MonitorSmartphone } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Schemas, useApi, useOperator } from '../../api/index.js';
import {
  ActionMenu,
  confirmAction,
  Copyable,
  EmptyState,
  Facts,
  Filter,
  KEEP_PAGE,
  openDialog,
  Page,
  PagedTable,
  SearchBox,
  Status,
  Time,
  useListState,
  useOrganizationId,
} from '../../ui/index.js';
import { Named } from '../common/cells.js';
import { ApplicationName, OrganizationName, UserName } from '../common/names.js';
import { deviceOf, KINDS } from './labels.js';

const STATUSES = ['active', 'revoked', 'expired'] as const;

type Session = Schemas['OperatorSessionView'];

function inspect(session: Session): void {
  const facts = {
    User: <UserName id={session.user_id} />,
    Organization: <OrganizationName id={session.organization_id} />,
    Application: session.application_id && <ApplicationName id={session.application_id} />,
    Through: KINDS[session.kind],
    Status: <Status value={session.status} />,
    'IP address': session.ip_address,
    'User agent': session.user_agent,
    Started: <Time exact value={session.created_at} />,
    'Last active': <Time exact value={session.last_activity_at} />,
    Expires: <Time exact value={session.expires_at} />,
    Revoked: session.revoked_at && <Time exact value={session.revoked_at} />,
    'Session id': <Copyable label="session id">{session.id}</Copyable>,
  };
  openDialog('Session', () => <Facts>{facts}</Facts>, { size: 'lg' });
}

function Actions({ session }: { session: Session }): ReactNode {
  const { id, user_id: userId, user_email, organization_id: organizationId } = session;
  const hidden =
    !useOperator().may('session:revoke', { organizationId }) || session.status !== 'active';
  const revoke = (): void =>
    confirmAction({
      title: 'Revoke this session?',
      body: `${user_email} is signed out there, and its tokens stop working.`,
      confirm: 'Revoke session',
      run: () => api.DELETE('/api/admin/sessions/{id}', { params: { path: { id } } }),
      success: 'Session revoked',
    });
  const revokeAll = (): void =>
    confirmAction({
      title: 'Revoke all their sessions?',
      body: `${user_email} is signed out on every device and in every app.`,
      confirm: 'Revoke all',
      run: () => api.DELETE('/api/admin/users/{userId}/sessions', { params: { path: { userId } } }),
      success: 'Sessions revoked',
    });
  return (
    <ActionMenu
      row={user_email}
      actions={[
        { label: 'Revoke', danger: true, hidden, onClick: revoke },
        { label: "Revoke all of this user's", danger: true, hidden, onClick: revokeAll },
      ]}
    />
  );
}

export default function SessionList(): ReactNode {
  const list = useListState(['created_at', 'last_activity_at']);
  const query = {
    ...list.query,
    status: list.choice('status', STATUSES),
    organization_id: useOrganizationId(),
  };
  const sessions = useApi('get', '/api/admin/sessions', { params: { query } }, KEEP_PAGE);
  return (
    <Page title="Sessions" description="Who is signed in, where, and through what.">
      <PagedTable
        label="Sessions"
        query={sessions}
        list={list}
        toolbar={
          <>
            <SearchBox list={list} label="Search by email, IP address or browser" />
            <Filter list={list} name="status" label="Status" choices={STATUSES} />
          </>
        }
        empty={<EmptyState icon={MonitorSmartphone} title="No sessions" />}
        columns={[
          {
            title: 'User',
            cell: (row) => (
              <Named
                detail={[deviceOf(row), row.ip_address].filter(Boolean).join(' · ')}
                onClick={() => inspect(row)}
              >
                {row.user_email}
              </Named>
            ),
          },
          { title: 'Through', cell: ({ kind }) => KINDS[kind] },
          { title: 'Status', cell: ({ status }) => <Status value={status} /> },
          { title: 'Started', sort: 'created_at', cell: (row) => <Time value={row.created_at} /> },
          {
            title: 'Last active',
            sort: 'last_activity_at',
            cell: (row) => <Time value={row.last_activity_at} />,
          },
          { title: 'Actions', quiet: true, cell: (row) => <Actions session={row} /> },
        ]}
      />
    </Page>
  );
}
