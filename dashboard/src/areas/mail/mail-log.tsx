import { Group } from '@mantine/core';
import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApiPages } from '../../api/index.js';
import {
  EmptyState,
  Filter,
  humanize,
  KEEP_PAGE,
  Loaded,
  SearchBox,
  Status,
  Table,
  Time,
  useListState,
} from '../../ui/index.js';
import { BY_CURSOR, LoadMore, Named } from '../common/cells.js';

const STATES = ['queued', 'retrying', 'sent', 'failed', 'expired'] as const;
const TONES = {
  queued: 'waiting',
  retrying: 'warning',
  sent: 'good',
  failed: 'bad',
  expired: 'neutral',
} as const;

export function MailLog(): ReactNode {
  const list = useListState();
  // The server finds whole addresses only, and refuses half of one.
  const to = /^\S+@\S+\.\w{2,}$/.exec(list.query.search ?? '')?.[0];
  const query = { to, state: list.choice('state', STATES) };
  const mail = useApiPages(
    'get',
    '/api/admin/mail',
    { params: { query } },
    { ...BY_CURSOR, ...KEEP_PAGE },
  );
  return (
    <div className="card">
      <Group gap="xs" px="lg" pt="md" pb="xs">
        <SearchBox list={list} label="Find a whole email address" />
        <Filter list={list} name="state" label="State" choices={STATES} />
      </Group>
      <Loaded query={mail}>
        {({ pages }) => (
          <Table
            label="Mail log"
            rows={pages.flatMap(({ data }) => data)}
            empty={
              <EmptyState icon={Mail} title={list.isFiltered ? 'Nothing matches' : 'No mail yet'} />
            }
            columns={[
              { title: 'To', cell: (row) => <Named detail={row.last_error}>{row.to}</Named> },
              { title: 'Kind', cell: ({ kind }) => humanize(kind) },
              { title: 'State', cell: ({ state }) => <Status value={state} tone={TONES[state]} /> },
              { title: 'Attempts', cell: ({ attempts }) => attempts },
              { title: 'Queued', cell: (row) => <Time value={row.created_at} /> },
            ]}
          />
        )}
      </Loaded>
      <LoadMore query={mail} />
    </div>
  );
}
