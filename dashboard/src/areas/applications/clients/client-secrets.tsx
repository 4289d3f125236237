import { TextInput } from '@mantine/core';
import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, dataOf, useApi } from '../../../api/index.js';
import {
  ActionMenu,
  confirmAction,
  EmptyState,
  Form,
  Loaded,
  openDialog,
  Section,
  showSecret,
  Status,
  Table,
  Time,
  useApiForm,
} from '../../../ui/index.js';
import { Named } from '../../common/cells.js';
import { AddButton, expiryOf, ExpirySelect } from '../../common/fields.js';
import { CLIENT, type ClientProps, useClientRights } from './client.js';

const UNLABELLED = 'Unlabelled';

export function ClientSecrets(props: ClientProps): ReactNode {
  const { id } = props.client;
  const may = useClientRights(props);
  const secrets = useApi('get', `${CLIENT}/secrets`, { params: { path: { id } } });
  const create = (): void =>
    openDialog('New secret', (close) => <NewSecret id={id} close={close} />);
  const revoke = (secretId: string): void =>
    confirmAction({
      title: 'Revoke this secret?',
      body: 'Whatever still uses it is refused at once. This cannot be undone.',
      confirm: 'Revoke secret',
      run: () =>
        api.POST(`${CLIENT}/secrets/{secretId}/revoke`, { params: { path: { id, secretId } } }),
      success: 'Secret revoked',
    });
  return (
    <Section
      flush
      title="Secrets"
      description="To rotate without downtime, add a secret, deploy it, and then revoke the old one."
      actions={may.update && <AddButton onClick={create}>New secret</AddButton>}
    >
      <Loaded query={secrets}>
        {({ data }) => (
          <Table
            label="Secrets"
            rows={data}
            empty={<EmptyState icon={KeyRound} title="No secrets" />}
            columns={[
              { title: 'Label', cell: (row) => <Named>{row.label ?? UNLABELLED}</Named> },
              { title: 'Status', cell: (row) => <Status value={row.status} /> },
              { title: 'Created', cell: (row) => <Time value={row.created_at} /> },
              { title: 'Last used', cell: (row) => <Time value={row.last_used_at} /> },
              { title: 'Expires', cell: (row) => <Time value={row.expires_at} /> },
              {
                title: 'Actions',
                quiet: true,
                hidden: !may.revoke,
                cell: (row) => (
                  <ActionMenu
                    row={row.label ?? UNLABELLED}
                    actions={[
                      {
                        label: 'Revoke',
                        danger: true,
                        hidden: row.status !== 'active',
                        onClick: () => revoke(row.id),
                      },
                    ]}
                  />
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}

function NewSecret({ id, close }: { id: string; close: () => void }): ReactNode {
  const form = useApiForm({
    initialValues: { label: '', expires_at: 'never' },
    run: ({ label, expires_at }) =>
      dataOf(
        api.POST(`${CLIENT}/secrets`, {
          params: { path: { id } },
          body: { label: label || null, expires_at: expiryOf(expires_at) },
        }),
      ),
    onDone: ({ client_secret }) => {
      close();
      showSecret('Your new secret', { 'Client secret': client_secret });
    },
  });
  return (
    <Form form={form} submit="Create secret" onCancel={close}>
      <TextInput label="Label" data-autofocus {...form.getInputProps('label')} />
      <ExpirySelect {...form.getInputProps('expires_at')} />
    </Form>
  );
}
