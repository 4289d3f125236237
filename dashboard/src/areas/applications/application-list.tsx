import { Textarea, TextInput } from '@mantine/core';
import { AppWindow } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf, useApi, useOperator } from '../../api/index.js';
import {
  EmptyState,
  Filter,
  Form,
  KEEP_PAGE,
  openDialog,
  OrganizationSelect,
  Page,
  PagedTable,
  RowLink,
  SearchBox,
  Status,
  Time,
  useApiForm,
  useListState,
  useOrganizationId,
} from '../../ui/index.js';
import { useMayInAnOrganization } from '../common/application.js';
import { AddButton } from '../common/fields.js';
import { OrganizationName } from '../common/names.js';

const STATUSES = ['active', 'inactive', 'archived'] as const;

export default function ApplicationList(): ReactNode {
  const operator = useOperator();
  const organizationId = useOrganizationId();
  const list = useListState(['name', 'created_at']);
  const query = {
    ...list.query,
    status: list.choice('status', STATUSES),
    organization_id: organizationId,
  };
  const applications = useApi('get', '/api/admin/applications', { params: { query } }, KEEP_PAGE);
  const create = (): void =>
    openDialog('New application', (close) => (
      <NewApplication home={organizationId} close={close} />
    ));
  const mayCreateSomewhere = useMayInAnOrganization('app:create');
  const mayJoin = useMayInAnOrganization('user:update');
  const mayCreate = operator.may('app:create') || (mayCreateSomewhere && mayJoin);

  return (
    <Page
      title="Applications"
      description="Each has its own API keys, clients, roles and webhooks."
      actions={mayCreate && <AddButton onClick={create}>New application</AddButton>}
    >
      <PagedTable
        label="Applications"
        query={applications}
        list={list}
        toolbar={
          <>
            <SearchBox list={list} label="Search by name or slug" />
            <Filter list={list} name="status" label="Status" choices={STATUSES} />
          </>
        }
        empty={
          <EmptyState icon={AppWindow} title="No applications">
            An application is a product of yours that people sign in to.
          </EmptyState>
        }
        columns={[
          {
            title: 'Name',
            sort: 'name',
            cell: ({ id, name, slug }) => (
              <RowLink to={`/applications/${id}`} detail={slug}>
                {name}
              </RowLink>
            ),
          },
          { title: 'Organization', cell: (row) => <OrganizationName id={row.organization_id} /> },
          { title: 'Status', cell: ({ status }) => <Status value={status} /> },
          { title: 'Created', sort: 'created_at', cell: (row) => <Time value={row.created_at} /> },
        ]}
      />
    </Page>
  );
}

function NewApplication({ home, close }: { home?: string; close: () => void }): ReactNode {
  const navigate = useNavigate();
  const operator = useOperator();
  const mayJoin = useMayInAnOrganization('user:update');
  const form = useApiForm({
    initialValues: {
      name: '',
      slug: '',
      description: '',
      organization_id: (mayJoin && home) || '',
    },
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'slug', RESOURCE_PROTECTED: 'organization_id' },
    run: ({ name, slug, description, organization_id }) => {
      const body = {
        name,
        slug: slug || undefined,
        description: description || null,
        organization_id: organization_id || null,
      };
      return dataOf(api.POST('/api/admin/applications', { body }));
    },
    success: 'Application created',
    onDone: ({ id }) => navigate(`/applications/${id}`),
  });
  return (
    <Form form={form} submit="Create application" onCancel={close}>
      <TextInput label="Name" required data-autofocus {...form.getInputProps('name')} />
      {mayJoin && (
        <OrganizationSelect
          label="Organization"
          description="Whose users sign in to it. Fixed for good."
          none={operator.may('app:create') ? 'A new one, just for this application' : undefined}
          value={form.values.organization_id}
          error={form.errors.organization_id}
          onChange={(id) => form.setFieldValue('organization_id', id ?? '')}
        />
      )}
      <TextInput
        label="Slug"
        description="Leave it empty to derive it from the name."
        {...form.getInputProps('slug')}
      />
      <Textarea label="Description" {...form.getInputProps('description')} />
    </Form>
  );
}
