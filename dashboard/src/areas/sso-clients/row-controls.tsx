import { Switch } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, hasStatus, queryClient } from '../../api/index.js';
import { ActionMenu, confirmAction, openDialog, Status, useAction } from '../../ui/index.js';
import { count } from '../common/fields.js';
import { Regenerate, showCredentials } from './secret-dialogs.js';
import { SsoClientForm } from './sso-client-form.js';
import { SSO_CLIENT, type SsoClient, useSsoRights } from './sso-client.js';

export function editClient(client: SsoClient): void {
  openDialog(`Edit ${client.name}`, (close) => <SsoClientForm client={client} close={close} />, {
    size: 'lg',
  });
}

export function deleteClients(clients: SsoClient[]): void {
  const run = async (): Promise<void> => {
    for (const { id } of clients) {
      await api.DELETE(SSO_CLIENT, { params: { path: { id } } }).catch(async (error: unknown) => {
        // Gone already, as on a second try after a failure half-way.
        if (hasStatus(error, 404)) return;
        await queryClient.invalidateQueries();
        throw error;
      });
    }
  };
  confirmAction({
    title: `Delete ${count(clients.length, 'SSO client')}?`,
    body: `Nobody can sign in to ${new Intl.ListFormat('en').format(clients.map(({ name }) => name))} from the launcher any more, and tokens already issued stop verifying.`,
    confirm: 'Delete',
    run,
    success: `${count(clients.length, 'SSO client')} deleted`,
  });
}

export function SsoSwitch({ client }: { client: SsoClient }): ReactNode {
  const toggle = useAction({
    run: (is_sso: boolean) =>
      api.POST(`${SSO_CLIENT}/toggle-sso`, {
        params: { path: { id: client.id } },
        body: { is_sso },
      }),
  });
  if (!useSsoRights().mayUpdate(client)) {
    return client.is_sso ? <Status value="on" tone="good" /> : <Status value="off" />;
  }
  return (
    <Switch
      aria-label={`SSO for ${client.name}`}
      checked={toggle.isPending ? toggle.variables : client.is_sso}
      onChange={(event) => toggle.isPending || toggle.mutate(event.currentTarget.checked)}
    />
  );
}

export function RowActions({ client }: { client: SsoClient }): ReactNode {
  const { mayUpdate, mayDelete } = useSsoRights();
  const hidden = !mayUpdate(client);
  // Reading the secret is audited, so it is fetched on a click alone and never cached.
  const reveal = useAction({
    run: () => api.GET(SSO_CLIENT, { params: { path: { id: client.id } } }),
    refresh: false,
    onDone: ({ data }) => data && showCredentials(data),
  });
  const regenerate = (): void =>
    openDialog('Regenerate the secret?', (close) => <Regenerate client={client} close={close} />, {
      size: 'lg',
    });
  return (
    <ActionMenu
      row={client.name}
      actions={[
        { label: 'Edit', hidden, onClick: () => editClient(client) },
        { label: 'View secret', hidden, onClick: () => reveal.mutate() },
        { label: 'Regenerate secret', hidden, onClick: regenerate },
        {
          label: 'Delete',
          danger: true,
          hidden: !mayDelete(client),
          onClick: () => deleteClients([client]),
        },
      ]}
    />
  );
}
