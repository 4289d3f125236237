import { Webhook as WebhookIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../../../api/index.js';
import {
  EmptyState,
  Loaded,
  openDialog,
  RowLink,
  Section,
  Status,
  Table,
  Time,
} from '../../../ui/index.js';
import { type ApplicationProps, useMay } from '../../common/application.js';
import { AddButton, Names } from '../../common/fields.js';
import { WebhookForm, WEBHOOKS } from './webhook-form.js';

export function WebhookList({ app }: ApplicationProps): ReactNode {
  const webhooks = useApi('get', WEBHOOKS, { params: { path: { applicationId: app.id } } });
  const create = (): void =>
    openDialog('New webhook', (close) => <WebhookForm app={app} close={close} />, { size: 'lg' });
  return (
    <Section
      flush
      title="Webhooks"
      description="Doorwell posts a signed request to your server when something happens."
      actions={useMay(app)('app:update') && <AddButton onClick={create}>New webhook</AddButton>}
    >
      <Loaded query={webhooks}>
        {({ data }) => (
          <Table
            label="Webhooks"
            rows={data}
            empty={<EmptyState icon={WebhookIcon} title="No webhooks" />}
            columns={[
              {
                title: 'URL',
                cell: ({ id, url }) => (
                  <RowLink to={`/applications/${app.id}/webhooks/${id}`}>{url}</RowLink>
                ),
              },
              { title: 'Events', cell: ({ events }) => <Names names={events} /> },
              {
                title: 'Status',
                cell: (row) => <Status value={row.is_active ? 'active' : 'disabled'} />,
              },
              { title: 'Created', cell: (row) => <Time value={row.created_at} /> },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
