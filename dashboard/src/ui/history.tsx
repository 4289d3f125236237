import { Button, Center, Text } from '@mantine/core';
import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Schemas, send } from '../api/index.js';
import { Section } from './page.js';
import { EmptyState, Loaded } from './states.js';
import { Table } from './table.js';
import { Muted, Time } from './values.js';

interface HistoryProps {
  of: 'organizations' | 'applications' | 'clients' | 'users';
  id: string;
}

interface Entries {
  data: Schemas['AuditEntryView'][];
  next_cursor: string | null;
}

/** The audit entries about one thing, newest first. */
export function History({ of, id }: HistoryProps): ReactNode {
  const history = useInfiniteQuery({
    queryKey: ['history', of, id],
    queryFn: async ({ pageParam: cursor }) => {
      const query = new URLSearchParams({ limit: '25', cursor });
      const reply = await send(new Request(`/api/admin/${of}/${id}/history?${query}`));
      return (await reply.json()) as Entries;
    },
    initialPageParam: '',
    getNextPageParam: (page) => page.next_cursor,
  });
  return (
    <Section title="History" flush>
      <Loaded query={history}>
        {({ pages }) => (
          <Table
            label="Events"
            rows={pages.flatMap(({ data }) => data)}
            empty={<EmptyState title="Nothing has happened yet" />}
            columns={[
              { title: 'Event', cell: (entry) => <Event entry={entry} /> },
              { title: 'IP address', cell: (entry) => entry.ip_address ?? <Muted>None</Muted> },
              { title: 'When', cell: (entry) => <Time value={entry.created_at} exact /> },
            ]}
          />
        )}
      </Loaded>
      {history.hasNextPage && (
        <Center p="sm">
          <Button
            size="xs"
            variant="default"
            loading={history.isFetchingNextPage}
            onClick={() => void history.fetchNextPage()}
          >
            Show older
          </Button>
        </Center>
      )}
    </Section>
  );
}

function Event({ entry }: { entry: Schemas['AuditEntryView'] }): ReactNode {
  const { reason } = entry.metadata;
  return (
    <>
      <Text style={{ overflowWrap: 'anywhere' }}>{entry.description}</Text>
      <Text size="xs" c="dimmed">
        {entry.event_type}
        {typeof reason === 'string' && ` · ${reason}`}
      </Text>
    </>
  );
}
