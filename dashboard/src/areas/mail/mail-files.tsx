import { Anchor, Stack, Tabs } from '@mantine/core';
import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';
import { hasStatus, useApi } from '../../api/index.js';
import {
  EmptyState,
  Facts,
  KEEP_PAGE,
  Loaded,
  Muted,
  openDialog,
  PagedTable,
  PreviewFrame,
  Snippet,
  Time,
  useListState,
} from '../../ui/index.js';
import { Named } from '../common/cells.js';

export function MailFiles(): ReactNode {
  const list = useListState();
  const files = useApi(
    'get',
    '/api/admin/mail/files',
    { params: { query: list.query } },
    KEEP_PAGE,
  );
  if (hasStatus(files.error, 404)) {
    return (
      <div className="card">
        <EmptyState icon={Mail} title="Nothing is written to disk">
          Mail goes out through your SMTP server.
        </EmptyState>
      </div>
    );
  }
  return (
    <PagedTable
      label="Mail on disk"
      query={files}
      list={list}
      keyOf={({ name }) => name}
      toolbar={<Muted>Until an SMTP server is set, mail is kept here and reaches nobody.</Muted>}
      empty={<EmptyState icon={Mail} title="No mail yet" />}
      columns={[
        {
          title: 'Subject',
          cell: ({ name, subject }) => (
            <Named
              onClick={() =>
                openDialog(subject ?? name, () => <Letter name={name} />, { size: 'xl' })
              }
            >
              {subject ?? name}
            </Named>
          ),
        },
        { title: 'To', cell: ({ to }) => to },
        { title: 'Written', cell: (row) => <Time value={row.created_at} /> },
      ]}
    />
  );
}

function Letter({ name }: { name: string }): ReactNode {
  const letter = useApi(
    'get',
    '/api/admin/mail/files/{name}',
    { params: { path: { name } } },
    { gcTime: 0 },
  );
  return (
    <Loaded query={letter}>
      {({ data: { to, created_at, html, text } }) => {
        // The frame allows no navigation, so the mail's link is offered beside it.
        const link = /^https?:\/\/\S+$/m.exec(text ?? '')?.[0];
        return (
          <Stack>
            <Facts>
              {{
                To: to,
                Written: <Time exact value={created_at} />,
                Link: link && (
                  <Anchor href={link} target="_blank" rel="noreferrer" display="block" truncate>
                    {link}
                  </Anchor>
                ),
              }}
            </Facts>
            <Tabs defaultValue={html ? 'html' : 'text'}>
              <Tabs.List mb="md">
                {html && <Tabs.Tab value="html">HTML</Tabs.Tab>}
                <Tabs.Tab value="text">Text</Tabs.Tab>
              </Tabs.List>
              {html && (
                <Tabs.Panel value="html">
                  <PreviewFrame title="The mail" html={html} height={400} />
                </Tabs.Panel>
              )}
              <Tabs.Panel value="text">
                <Snippet label="text">{text ?? ''}</Snippet>
              </Tabs.Panel>
            </Tabs>
          </Stack>
        );
      }}
    </Loaded>
  );
}
