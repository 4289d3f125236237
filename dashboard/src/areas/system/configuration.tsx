import { Button, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Schemas, useApi, useOperator } from '../../api/index.js';
import {
  EmptyState,
  Form,
  Loaded,
  Muted,
  openDialog,
  Page,
  Table,
  Time,
  useApiForm,
} from '../../ui/index.js';
import { Named } from '../common/cells.js';
import { count } from '../common/fields.js';
import { UserName } from '../common/names.js';

type Entry = Schemas['ConfigurationView'];

const UNITS = Object.entries({ day: 86_400, hour: 3600, minute: 60, second: 1 });

/** A lifetime in the largest unit that fits it exactly; anything else as it is. */
function describe(key: string, value: Entry['value']): string {
  const unit =
    /_(ttl|grace)$/.test(key) &&
    Number(value) > 0 &&
    UNITS.find(([, seconds]) => Number(value) % seconds === 0);
  return unit ? count(Number(value) / unit[1], unit[0]) : String(value);
}

function Value({ entry: { key, value, default: initial } }: { entry: Entry }): ReactNode {
  if (key.endsWith('_user_id')) return <UserName id={String(value)} />;
  return (
    <>
      <Text>{describe(key, value)}</Text>
      {value !== initial && (
        <Text size="xs" c="dimmed">
          Default: {describe(key, initial)}
        </Text>
      )}
    </>
  );
}

export default function Configuration(): ReactNode {
  const mayWrite = useOperator().may('config:write');
  const entries = useApi('get', '/api/admin/config');
  const edit = (entry: Entry): void =>
    openDialog(entry.key, (close) => <EntryForm entry={entry} close={close} />);
  return (
    <Page
      title="Configuration"
      description="For the whole deployment. A change is in force at once."
    >
      <div className="card">
        <Loaded query={entries}>
          {({ data }) => (
            <Table
              label="Configuration"
              rows={data}
              keyOf={({ key }) => key}
              empty={<EmptyState title="No settings" />}
              columns={[
                {
                  title: 'Setting',
                  cell: (entry) => <Named detail={entry.description}>{entry.key}</Named>,
                },
                { title: 'Value', cell: (entry) => <Value entry={entry} /> },
                { title: 'Changed', cell: (entry) => <Time value={entry.updated_at} /> },
                {
                  title: 'Actions',
                  quiet: true,
                  hidden: !mayWrite,
                  cell: (entry) =>
                    entry.accepts ? (
                      <Button
                        size="xs"
                        variant="default"
                        aria-label={`Edit ${entry.key}`}
                        onClick={() => edit(entry)}
                      >
                        Edit
                      </Button>
                    ) : (
                      <Muted>Fixed</Muted>
                    ),
                },
              ]}
            />
          )}
        </Loaded>
      </div>
    </Page>
  );
}

function EntryForm({ entry, close }: { entry: Entry; close: () => void }): ReactNode {
  const { key, value_type, accepts } = entry;
  const form = useApiForm({
    initialValues: { value: String(entry.value) },
    run: ({ value }) =>
      api.PUT('/api/admin/config/{key}', {
        params: { path: { key } },
        body: {
          value: value_type === 'number' && /^\d+$/.test(value.trim()) ? Number(value) : value,
        },
      }),
    success: 'Configuration saved',
    onDone: close,
  });
  const restore = (
    <Button variant="default" onClick={() => form.setFieldValue('value', String(entry.default))}>
      Use the default
    </Button>
  );
  return (
    <Form form={form} onCancel={close} actions={restore}>
      <Text>{entry.description}</Text>
      <TextInput
        label="Value"
        description={`It takes ${accepts}.`}
        required
        data-autofocus
        {...form.getInputProps('value')}
        error={form.errors.value && `This must be ${accepts}.`}
      />
    </Form>
  );
}
