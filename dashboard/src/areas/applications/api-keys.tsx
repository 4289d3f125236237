import { Switch, TextInput } from '@mantine/core';
import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, dataOf, type Schemas, useApi, useOperator } from '../../api/index.js';
import {
  ActionMenu,
  confirmAction,
  EmptyState,
  fieldError,
  Form,
  Loaded,
  openDialog,
  Section,
  showSecret,
  Status,
  Table,
  Time,
  useApiForm,
} from '../../ui/index.js';
import { type ApplicationProps, useMay } from '../common/application.js';
import { Named } from '../common/cells.js';
import {
  AddButton,
  AS_CHECKBOX,
  Checklist,
  expiryOf,
  ExpirySelect,
  Names,
} from '../common/fields.js';
import { useClosure } from '../common/while-open.js';

const KEYS = '/api/v1/applications/{applicationId}/api-keys';

type Key = Schemas['ApiKeyView'];

function statusOf({ is_active, revoked_at }: Key): string {
  if (revoked_at) return 'revoked';
  return is_active ? 'active' : 'expired';
}

export function ApiKeys({ app }: ApplicationProps): ReactNode {
  const may = useMay(app);
  const closure = useClosure(app);
  const path = { applicationId: app.id };
  const keys = useApi('get', KEYS, { params: { path } });
  const create = (): void =>
    openDialog('New API key', (close) => <NewKey app={app} close={close} />, { size: 'lg' });
  const revoke = (key: Key): void =>
    confirmAction({
      title: `Revoke ${key.name ?? key.key_prefix}?`,
      body: 'Whatever uses this key is refused at once. This cannot be undone.',
      confirm: 'Revoke key',
      run: () => api.DELETE(`${KEYS}/{keyId}`, { params: { path: { ...path, keyId: key.id } } }),
      success: 'API key revoked',
    });

  return (
    <Section
      flush
      title="API keys"
      description={
        closure
          ? `${closure}, so its keys are refused. Revoke any that must not work again.`
          : 'For your back end. Never put one in a browser or a mobile app.'
      }
      actions={
        !closure &&
        may('app:update', 'user:update', 'role:assign') && (
          <AddButton onClick={create}>New API key</AddButton>
        )
      }
    >
      <Loaded query={keys}>
        {({ data }) => (
          <Table
            label="API keys"
            rows={data}
            empty={<EmptyState icon={KeyRound} title="No API keys" />}
            columns={[
              {
                title: 'Name',
                cell: (key) => <Named detail={`${key.key_prefix}…`}>{key.name ?? 'Unnamed'}</Named>,
              },
              {
                title: 'Permissions',
                cell: ({ permissions }) =>
                  permissions.includes('*:*') ? 'Full access' : <Names names={permissions} />,
              },
              { title: 'Status', cell: (key) => <Status value={statusOf(key)} /> },
              { title: 'Last used', cell: (key) => <Time value={key.last_used_at} /> },
              { title: 'Expires', cell: (key) => <Time value={key.expires_at} /> },
              {
                title: 'Actions',
                quiet: true,
                hidden: !may('app:update'),
                cell: (key) => (
                  <ActionMenu
                    row={key.name ?? key.key_prefix}
                    actions={[
                      {
                        label: 'Revoke',
                        danger: true,
                        hidden: !key.is_active,
                        onClick: () => revoke(key),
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

function NewKey({ app, close }: ApplicationProps & { close: () => void }): ReactNode {
  // A key of the built-in application is for the operator API, and must name its permissions.
  const { built_in_application_id, api_permissions } = useOperator().deployment;
  const isBuiltIn = app.id === built_in_application_id;
  const params = { path: { appId: app.id } };
  const own = useApi(
    'get',
    '/api/admin/applications/{appId}/permissions',
    { params },
    { enabled: isBuiltIn },
  );
  const choices = isBuiltIn ? (own.data?.data.map(({ slug }) => slug) ?? []) : api_permissions;
  const form = useApiForm({
    initialValues: { name: '', expires_at: 'never', full: !isBuiltIn, permissions: [] as string[] },
    run: ({ name, expires_at, full, permissions }) => {
      if (!full && permissions.length === 0)
        throw fieldError('permissions', 'Choose at least one.');
      const body = {
        name,
        expires_at: expiryOf(expires_at),
        permissions: full ? ['*:*'] : permissions,
      };
      return dataOf(api.POST(KEYS, { params: { path: { applicationId: app.id } }, body }));
    },
    onDone: ({ key }) => {
      close();
      showSecret('Your new API key', { 'API key': key });
    },
  });
  return (
    <Form form={form} submit="Create key" onCancel={close}>
      <TextInput label="Name" required data-autofocus {...form.getInputProps('name')} />
      <ExpirySelect {...form.getInputProps('expires_at')} />
      {!isBuiltIn && <Switch label="Full access" {...form.getInputProps('full', AS_CHECKBOX)} />}
      {!form.values.full && (
        <Checklist
          label="Permissions"
          choices={choices}
          columns={2}
          {...form.getInputProps('permissions')}
        />
      )}
    </Form>
  );
}
