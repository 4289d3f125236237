import { Box, Stack } from '@mantine/core';
import { ScrollText } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { type Schemas } from '../../api/index.js';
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
import { WorkspaceName } from '../workspaces/workspace-name.js';
import { Actor } from './actor.js';
import { Changes } from './changes.js';

type Entry = Schemas['AuditEntryView'];
type EntryPages = Query<{ pages: { data: Entry[] }[] }> & ComponentProps<typeof LoadMore>['query'];

/** Without the id that a workspace's own names are stored behind. */
function descriptionOf({ description, workspace_id }: Entry): string {
  return workspace_id ? description.replace(`${workspace_id}/`, '') : description;
}

function inspect(entry: Entry): void {
  const content = (
    <Stack>
      <Facts>
        {{
          What: descriptionOf(entry),
          When: <Time exact value={entry.created_at} />,
          By: entry.actor_id && <Actor entry={entry} />,
          User: entry.user_id && <UserName id={entry.user_id} />,
          Organization: entry.organization_id && <OrganizationName id={entry.organization_id} />,
          Application: entry.application_id && <ApplicationName id={entry.application_id} />,
          Workspace: entry.organization_id && entry.workspace_id && (
            <WorkspaceName organizationId={entry.organization_id} id={entry.workspace_id} />
          ),
          'IP address': entry.ip_address,
          'Entry id': <Copyable label="entry id">{entry.id}</Copyable>,
        }}
      </Facts>
      <Snippet label="entry">{prettyJson(entry)}</Snippet>
    </Stack>
  );
  openDialog(entry.event_type, () => content, { size: 'lg' });
}

export function Entries({
  query,
  narrow,
  withUsers = Boolean(narrow),
}: {
  query: EntryPages;
  /** Absent in a history, which is about one thing already. */
  narrow?: ListState['set'];
  withUsers?: boolean;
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
                  <Box miw="13rem">
                    <Named detail={entry.event_type} onClick={() => inspect(entry)}>
                      {descriptionOf(entry)}
                    </Named>
                    <Changes metadata={entry.metadata} />
                  </Box>
                ),
              },
              withUsers
                ? {
                    title: 'User',
                    cell: ({ user_id }) => (
                      <Box miw="12rem">
                        {user_id ? <UserName id={user_id} /> : <Muted>—</Muted>}
                      </Box>
                    ),
                  }
                : { title: 'IP address', cell: (entry) => entry.ip_address ?? <Muted>—</Muted> },
              {
                title: 'By',
                cell: (entry) => (
                  <Box miw="12rem">
                    <Actor entry={entry} />
                  </Box>
                ),
              },
              { title: 'When', cell: (entry) => <Time exact value={entry.created_at} /> },
              {
                title: 'Actions',
                quiet: true,
                cell: ({ description, event_type, user_id, actor_id }) =>
                  narrow && (
                    <ActionMenu
                      row={description}
                      actions={[
                        { label: 'Only this type', onClick: () => narrow({ event_type }) },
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
