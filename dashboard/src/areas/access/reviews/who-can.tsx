import { Alert, SimpleGrid, Stack, TextInput } from '@mantine/core';
import { UserX } from 'lucide-react';
import type { ReactNode } from 'react';
import { queryClient, queryOptions, useApi } from '../../../api/index.js';
import {
  EmptyState,
  Form,
  PagedTable,
  Section,
  useApiForm,
  useListState,
} from '../../../ui/index.js';
import type { ApplicationProps } from '../../common/application.js';
import { UserName } from '../../common/names.js';
import { PermissionInput } from '../pickers.js';
import { TENANT } from '../tenant.js';
import { Grant } from './grant.js';

const WHO_CAN = `${TENANT}/authz/who-can`;

export function WhoCan({ app }: ApplicationProps): ReactNode {
  const list = useListState();
  const path = { applicationId: app.id };
  const { page, per_page } = list.query;
  const query = {
    page,
    per_page,
    permission: list.get('permission') ?? '',
    scope: list.get('scope'),
  };
  const holders = useApi(
    'get',
    WHO_CAN,
    { params: { path, query } },
    { enabled: Boolean(query.permission) },
  );
  const form = useApiForm({
    initialValues: { permission: query.permission, scope: query.scope ?? '' },
    refresh: false,
    // Asked here first, so that a refusal appears beside its field and the answer is fresh.
    run: async ({ permission, scope }) => {
      const params = { path, query: { page: 1, per_page, permission, scope: scope || undefined } };
      await queryClient.fetchQuery(queryOptions('get', WHO_CAN, { params }, { staleTime: 0 }));
      list.set({ permission, scope });
    },
  });
  return (
    <>
      <Section
        title="Who can do this?"
        description="Everyone whose roles grant a permission, and how."
      >
        <Form form={form} submit="Find users">
          <SimpleGrid cols={{ base: 1, sm: 2 }}>
            <PermissionInput app={app} {...form.getInputProps('permission')} />
            <TextInput
              label="Scope"
              placeholder="None: only roles that hold everywhere"
              {...form.getInputProps('scope')}
            />
          </SimpleGrid>
        </Form>
      </Section>
      {holders.data?.conditional && (
        <Alert color="yellow">
          A policy guards this permission, and may still deny some of them.
        </Alert>
      )}
      {query.permission && (
        <PagedTable
          label={`Who can ${query.permission}`}
          query={holders}
          list={{ ...list, isFiltered: false }}
          keyOf={({ user_id }) => user_id}
          empty={<EmptyState icon={UserX} title="Nobody can" />}
          columns={[
            { title: 'User', cell: ({ user_id }) => <UserName id={user_id} /> },
            {
              title: 'How',
              cell: ({ grants }) => (
                <Stack gap={4}>
                  {grants.map((grant, index) => (
                    <Grant key={index} app={app} grant={grant} />
                  ))}
                </Stack>
              ),
            },
          ]}
        />
      )}
    </>
  );
}
