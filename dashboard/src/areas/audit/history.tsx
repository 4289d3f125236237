import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Schemas, send } from '../../api/index.js';
import { Section } from '../../ui/index.js';
import { Entries } from './entries.js';

interface HistoryProps {
  of: 'organizations' | 'applications' | 'clients' | 'users' | `organizations/${string}/workspaces`;
  id: string;
  /** Its entries are about many users, so each says whom. */
  withUsers?: boolean;
}

interface EntryPage {
  data: Schemas['AuditEntryView'][];
  next_cursor: string | null;
}

/** The audit entries about one thing, newest first. */
export function History({ of, id, withUsers }: HistoryProps): ReactNode {
  const history = useInfiniteQuery({
    queryKey: ['history', of, id],
    queryFn: async ({ pageParam: cursor }) => {
      const query = new URLSearchParams({ limit: '25', cursor });
      const reply = await send(new Request(`/api/admin/${of}/${id}/history?${query}`));
      return (await reply.json()) as EntryPage;
    },
    initialPageParam: '',
    getNextPageParam: (page) => page.next_cursor,
  });
  return (
    <Section title="History" flush>
      <Entries query={history} withUsers={withUsers} />
    </Section>
  );
}
