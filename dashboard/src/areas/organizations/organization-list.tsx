import { Button, TextInput } from '@mantine/core';
import { Building2, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf, useApi, useOperator } from '../../api/index.js';
import {
  EmptyState,
  Filter,
  Form,
  KEEP_PAGE,
  openDialog,
  Page,
  PagedTable,
  RowLink,
  SearchBox,
  Status,
  Time,
  useApiForm,
  useListState,
} from '../../ui/index.js';

const STATUSES = ['active', 'suspended', 'archived'] as const;

export default function OrganizationList(): ReactNode {
  const operator = useOperator();
  const list = useListState(['name', 'created_at']);
  const query = { ...list.query, status: list.choice('status', STATUSES) };
  const organizations = useApi('get', '/api/admin/organizations', { params: { query } }, KEEP_PAGE);
  const create = (): void =>
    openDialog('New organization', (close) => <NewOrganization close={close} />);

  return (
    <Page
      title="Organizations"
      description="Each has its own users, sign-in page and signing keys."
      actions={
        operator.may('org:create') && (
          <Button leftSection={<Plus size={16} />} onClick={create}>
            New organization
          </Button>
        )
      }
    >
      <PagedTable
        label="Organizations"
        query={organizations}
        list={list}
        toolbar={
          <>
            <SearchBox list={list} label="Search by name or slug" />
            <Filter list={list} name="status" label="Status" choices={STATUSES} />
          </>
        }
        empty={<EmptyState icon={Building2} title="No organizations" />}
        columns={[
          {
            title: 'Name',
            sort: 'name',
            cell: ({ id, name, slug }) => (
              <RowLink to={`/organizations/${id}`} detail={slug}>
                {name}
              </RowLink>
            ),
          },
          { title: 'Status', cell: ({ status }) => <Status value={status} /> },
          {
            title: 'Sign-up',
            cell: (row) => (row.registration_enabled ? 'Open' : 'By invitation'),
          },
          {
            title: 'Two-factor',
            cell: (row) => (row.two_factor_policy === 'optional' ? 'Optional' : 'Required'),
          },
          { title: 'Created', sort: 'created_at', cell: (row) => <Time value={row.created_at} /> },
        ]}
      />
    </Page>
  );
}

function NewOrganization({ close }: { close: () => void }): ReactNode {
  const navigate = useNavigate();
  const form = useApiForm({
    initialValues: { name: '', slug: '' },
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'slug' },
    run: ({ name, slug }) =>
      dataOf(api.POST('/api/admin/organizations', { body: { name, slug: slug || undefined } })),
    success: 'Organization created',
    onDone: ({ id }) => navigate(`/organizations/${id}`),
  });
  return (
    <Form form={form} submit="Create organization" onCancel={close}>
      <TextInput label="Name" required data-autofocus {...form.getInputProps('name')} />
      <TextInput
        label="Slug"
        description="Part of its sign-in address, and fixed for good. Leave it empty to derive it from the name."
        {...form.getInputProps('slug')}
      />
    </Form>
  );
}
