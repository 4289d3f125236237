import { Button, Group, Pill, Select, SimpleGrid, TextInput } from '@mantine/core';
import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApiPages, useOperator } from '../../api/index.js';
import {
  fieldError,
  Form,
  KEEP_PAGE,
  openDialog,
  OrganizationSelect,
  Page,
  SearchBox,
  useApiForm,
  useListState,
  useOrganizationId,
} from '../../ui/index.js';
import { ApplicationSelect, useMayInAnOrganization } from '../common/application.js';
import { BY_CURSOR } from '../common/cells.js';
import { downloadExport } from '../common/download.js';
import { UserName } from '../common/names.js';
import { Entries } from './entries.js';

const PEOPLE = { user_id: 'About', actor_id: 'By' };

/** A time of the operator's own day, as the API takes it. */
function localTime(day: string | undefined, time: string): string | undefined {
  const date = new Date(`${day}T${time}`);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString();
}

export default function AuditLog(): ReactNode {
  const operator = useOperator();
  const organizationId = useOrganizationId();
  const mayExport = useMayInAnOrganization('audit:read');
  const list = useListState();
  const { search } = list.query;
  const query = {
    // The server takes a whole type, or its start up to a dot.
    event_type: search && !search.includes('.') ? `${search}.` : search,
    organization_id: organizationId,
    application_id: list.get('application_id'),
    user_id: list.get('user_id'),
    actor_id: list.get('actor_id'),
    since: localTime(list.get('since'), '00:00'),
  };
  const entries = useApiPages(
    'get',
    '/api/admin/audit',
    { params: { query } },
    { ...BY_CURSOR, ...KEEP_PAGE },
  );
  const download = (): void =>
    openDialog('Export the audit log', (close) => (
      <Export organizationId={organizationId} close={close} />
    ));
  return (
    <Page
      title="Audit log"
      description="Every change and every sign-in, newest first."
      actions={
        mayExport && (
          <Button variant="default" leftSection={<Download size={16} />} onClick={download}>
            Export
          </Button>
        )
      }
    >
      <div className="card">
        <Group gap="xs" px="lg" pt="md" pb="xs">
          <SearchBox list={list} label="Event type, as user or user.login" />
          {operator.maySomewhere('app:read') && (
            <ApplicationSelect
              aria-label="Application"
              placeholder="Application"
              clearable
              clearButtonProps={{ 'aria-label': 'Clear application' }}
              organizationId={organizationId}
              value={query.application_id}
              onChange={(application_id) => list.set({ application_id })}
            />
          )}
          <TextInput
            type="date"
            aria-label="Since"
            leftSection="Since"
            leftSectionWidth={56}
            leftSectionProps={{ style: { fontSize: 13 } }}
            defaultValue={list.get('since')}
            onChange={(event) => list.set({ since: event.currentTarget.value })}
          />
          {Object.entries(PEOPLE).map(([name, label]) => {
            const id = list.get(name);
            return (
              id && (
                <Pill
                  key={name}
                  size="md"
                  withRemoveButton
                  removeButtonProps={{
                    'aria-label': `Clear ${label}`,
                    'aria-hidden': false,
                    tabIndex: 0,
                  }}
                  onRemove={() => list.set({ [name]: null })}
                >
                  {label} <UserName id={id} />
                </Pill>
              )
            );
          })}
        </Group>
        <Entries query={entries} narrow={list.set} />
      </div>
    </Page>
  );
}

function Export({
  organizationId,
  close,
}: {
  organizationId?: string;
  close: () => void;
}): ReactNode {
  const form = useApiForm({
    initialValues: {
      organization_id: organizationId ?? '',
      start_date: '',
      end_date: '',
      format: 'csv',
    },
    refresh: false,
    run: ({ organization_id, start_date, end_date, format }) => {
      if (!organization_id) throw fieldError('organization_id', 'Choose an organization.');
      return downloadExport('audit', format === 'csv' ? 'csv' : 'json', {
        organization_id,
        start_date: localTime(start_date, '00:00'),
        end_date: localTime(end_date, '23:59:59.999'),
      });
    },
    onDone: close,
  });
  return (
    <Form form={form} submit="Download" onCancel={close}>
      <OrganizationSelect
        label="Organization"
        value={form.values.organization_id}
        error={form.errors.organization_id}
        onChange={(id) => form.setFieldValue('organization_id', id ?? '')}
      />
      <SimpleGrid cols={2}>
        <TextInput label="From" type="date" {...form.getInputProps('start_date')} />
        <TextInput label="To" type="date" {...form.getInputProps('end_date')} />
      </SimpleGrid>
      <Select
        label="Format"
        allowDeselect={false}
        data={[
          { value: 'csv', label: 'CSV' },
          { value: 'json', label: 'JSON' },
        ]}
        {...form.getInputProps('format')}
      />
    </Form>
  );
}
