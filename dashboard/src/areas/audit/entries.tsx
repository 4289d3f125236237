import { Stack } from '@mantine/core';
import { ScrollText } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { type Schemas, useApi, useOperator } from '../../api/index.js';
import {
  ActionMenu,
  Copyable,
  EmptyState,
  Facts,
  type ListState,
  Loaded,
  Muted,
  openDialog,
  type Query,
  Snippet,
  Table,
  Time,
} from '../../ui/index.js';
import { LoadMore, Named } from '../common/cells.js';
import { prettyJson } from '../common/fields.js';
import { ApplicationName, OrganizationName, UserName } from '../common/names.js';

type Entry = Schemas['AuditEntryView'];
type EntryPages = Query<{ pages: { data: Entry[] }[] }> & ComponentProps<typeof LoadMore>['query'];

function inspect(entry: Entry): void {
  const content = (
    <Stack>
      <Facts>
        {{
          What: entry.description,
          When: <Time exact value={entry.created_at} />,
          By: entry.actor_id && <Actor entry={entry} />,
          User: entry.user_id && <UserName id={entry.user_id} />,
          Organization: entry.organization_id && <OrganizationName id={entry.organization_id} />,
          Application: entry.application_id && <ApplicationName id={entry.application_id} />,
          'IP address': entry.ip_address,
          'Entry id': <Copyable label="entry id">{entry.id}</Copyable>,
        }}
      </Facts>
      <Snippet label="entry">{prettyJson(entry)}</Snippet>
    </Stack>
  );
  openDialog(entry.event_type, () => content, { size: 'lg' });
}

/** An actor is a user, an operator or an API key, and the entry does not say which. */
function Actor({ entry: { actor_id, user_id, application_id } }: { entry: Entry }): ReactNode {
  const isOther = Boolean(actor_id) && actor_id !== user_id;
  const enabled = useOperator().maySomewhere('app:read') && isOther && Boolean(application_id);
  const params = { path: { applicationId: application_id ?? '' } };
  const keys = useApi(
    'get',
    '/api/v1/applications/{applicationId}/api-keys',
    { params },
    { enabled },
  );
  const key = keys.data?.data.find(({ id }) => id === actor_id);
  if (key) return `API key ${key.name ?? `${key.key_prefix}…`}`;
  if (!actor_id) return <Muted>—</Muted>;
  return isOther ? <UserName id={actor_id} /> : <Muted>The user</Muted>;
}

export function Entries({
  query,
  narrow,
}: {
  query: EntryPages;
  narrow: ListState['set'];
}): ReactNode {
  return (
    <Loaded query={query}>
      {({ pages }) => (
        <>
          <Table
            label="Audit entries"
            rows={pages.flatMap(({ data }) => data)}
            empty={<EmptyState icon={ScrollText} title="No entries" />}
            columns={[
              {
                title: 'Event',
                cell: (entry) => (
                  <Named detail={entry.event_type} onClick={() => inspect(entry)}>
                    {entry.description}
                  </Named>
                ),
              },
              {
                title: 'User',
                cell: ({ user_id }) => (user_id ? <UserName id={user_id} /> : <Muted>—</Muted>),
              },
              { title: 'By', cell: (entry) => <Actor entry={entry} /> },
              { title: 'When', cell: (entry) => <Time exact value={entry.created_at} /> },
              {
                title: 'Actions',
                quiet: true,
                cell: ({ description, event_type, user_id, actor_id }) => (
                  <ActionMenu
                    row={description}
                    actions={[
                      { label: 'Only this type', onClick: () => narrow({ search: event_type }) },
                      {
                        label: 'Only about this user',
                        hidden: !user_id,
                        onClick: () => narrow({ user_id }),
                      },
                      {
                        label: 'Only by this actor',
                        hidden: !actor_id,
                        onClick: () => narrow({ actor_id }),
                      },
                    ]}
                  />
                ),
              },
            ]}
          />
          <LoadMore query={query} />
        </>
      )}
    </Loaded>
  );
}
