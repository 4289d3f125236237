import { Select, TextInput } from '@mantine/core';
import { Briefcase } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf, useApi } from '../../api/index.js';
import {
  counted,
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
import { AddButton } from '../common/fields.js';
import { choicesOf, type HomeProps, InHome } from '../common/home.js';
import { scopeOf } from '../common/scope.js';
import { LONG_LIST } from '../common/search-select.js';
import { linkToWorkspace, WORKSPACES } from './workspace.js';

const STATUSES = ['active', 'suspended'] as const;

export default function WorkspaceList(): ReactNode {
  return <InHome title="Workspaces">{(home) => <WorkspacesOf home={home} />}</InHome>;
}

function WorkspacesOf({ home }: HomeProps): ReactNode {
  const { organization, app, mayWrite } = home;
  const list = useListState();
  const { page, per_page, search } = list.query;
  const query = { page, per_page, search, status: list.choice('status', STATUSES) };
  const params = { path: { applicationId: app.id }, query };
  const workspaces = useApi('get', WORKSPACES, { params }, KEEP_PAGE);
  const create = (): void =>
    openDialog('New workspace', (close) => <NewWorkspace home={home} close={close} />);
  return (
    <Page
      title="Workspaces"
      description={organization.name}
      actions={mayWrite && <AddButton onClick={create}>New workspace</AddButton>}
    >
      <PagedTable
        label="Workspaces"
        query={workspaces}
        list={list}
        toolbar={
          <>
            <SearchBox list={list} label="Search by name, slug or scope" />
            <Filter list={list} name="status" label="Status" choices={STATUSES} />
          </>
        }
        empty={
          <EmptyState icon={Briefcase} title="No workspaces">
            A workspace is one customer company, with its own members and roles.
          </EmptyState>
        }
        columns={[
          {
            title: 'Name',
            cell: ({ id, name, slug }) => (
              <RowLink to={linkToWorkspace(organization.id, id)} detail={slug}>
                {name}
              </RowLink>
            ),
          },
          { title: 'Status', cell: ({ status }) => <Status value={status} /> },
          { title: 'Members', cell: ({ members_count }) => members_count.toLocaleString() },
          { title: 'Created', cell: ({ created_at }) => <Time value={created_at} /> },
        ]}
      />
    </Page>
  );
}

function NewWorkspace({ home, close }: HomeProps & { close: () => void }): ReactNode {
  const navigate = useNavigate();
  const form = useApiForm({
    initialValues: { name: '', slug: '', scope: '', applicationId: home.app.id },
    fieldOf: { SCOPE_NOT_ADOPTABLE: 'scope' },
    run: ({ name, slug, scope, applicationId }) =>
      dataOf(
        api.POST(WORKSPACES, {
          params: { path: { applicationId } },
          body: { name, slug: slug || undefined, scope: scopeOf(scope) },
        }),
      ),
    success: ({ id, scope, members_count }) =>
      scope === `workspace:${id}`
        ? 'Workspace created'
        : `Workspace created with ${counted(members_count, 'member')}`,
    onDone: ({ id }) => navigate(linkToWorkspace(home.organization.id, id)),
  });
  return (
    <Form form={form} submit="Create workspace" onCancel={close}>
      <TextInput label="Name" required data-autofocus {...form.getInputProps('name')} />
      <TextInput
        label="Slug"
        description="Leave it empty to derive it from the name."
        {...form.getInputProps('slug')}
      />
      <TextInput
        label="Scope to adopt"
        placeholder="company:42"
        description="Only if your application has a scope for this customer already. Whoever holds a role in it becomes a member. It cannot be changed later."
        {...form.getInputProps('scope')}
      />
      {scopeOf(form.values.scope) && home.applications.length > 1 && (
        <Select
          {...LONG_LIST}
          label="Application that uses the scope"
          allowDeselect={false}
          data={choicesOf(home)}
          {...form.getInputProps('applicationId')}
        />
      )}
    </Form>
  );
}
