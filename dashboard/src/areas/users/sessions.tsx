import { Button, Group, Text } from '@mantine/core';
import { MonitorSmartphone } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Schemas, useApi } from '../../api/index.js';
import {
  confirmAction,
  EmptyState,
  KEEP_PAGE,
  Muted,
  PagedTable,
  Time,
  useListState,
} from '../../ui/index.js';
import { deviceOf, KINDS } from '../sessions/labels.js';
import { pathTo, useMayOn, type User } from './user.js';

type Session = Schemas['OperatorSessionView'];

export function Sessions({ user }: { user: User }): ReactNode {
  const mayRevoke = useMayOn(user)('session:revoke');
  const list = useListState(['created_at', 'last_activity_at']);
  const query = { ...list.query, user_id: user.id, active_only: true };
  const sessions = useApi('get', '/api/admin/sessions', { params: { query } }, KEEP_PAGE);

  const revoke = (session: Session): void =>
    confirmAction({
      title: 'Revoke this session?',
      body: `${deviceOf(session)} is signed out, and its tokens stop working.`,
      confirm: 'Revoke',
      run: () => api.DELETE('/api/admin/sessions/{id}', { params: { path: { id: session.id } } }),
      success: 'Session revoked',
    });
  const revokeAll = (): void =>
    confirmAction({
      title: `Sign ${user.email} out everywhere?`,
      body: 'All their sessions end, and their tokens stop working.',
      confirm: 'Sign out everywhere',
      run: () => api.DELETE('/api/admin/users/{userId}/sessions', { params: pathTo(user) }),
      success: 'Signed out everywhere',
    });
  return (
    <PagedTable
      label="Sessions"
      query={sessions}
      list={list}
      toolbar={
        <Group justify="space-between" w="100%">
          <Text component="h2" size="md" fw={600}>
            Active sessions
          </Text>
          {mayRevoke && Boolean(sessions.data?.total) && (
            <Button variant="default" onClick={revokeAll}>
              Sign out everywhere
            </Button>
          )}
        </Group>
      }
      empty={<EmptyState icon={MonitorSmartphone} title="Not signed in anywhere" />}
      columns={[
        { title: 'Device', cell: deviceOf },
        { title: 'Through', cell: ({ kind }) => KINDS[kind] },
        { title: 'IP address', cell: ({ ip_address }) => ip_address ?? <Muted>Unknown</Muted> },
        {
          title: 'Started',
          sort: 'created_at',
          cell: (session) => <Time value={session.created_at} />,
        },
        {
          title: 'Last active',
          sort: 'last_activity_at',
          cell: (session) => <Time value={session.last_activity_at} />,
        },
        {
          title: 'Actions',
          quiet: true,
          hidden: !mayRevoke,
          cell: (session) => (
            <Button size="xs" variant="default" onClick={() => revoke(session)}>
              Revoke
            </Button>
          ),
        },
      ]}
    />
  );
}
