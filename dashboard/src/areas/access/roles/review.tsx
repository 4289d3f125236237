import { Code, Group, Stack, Text, Title } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { Minus, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, dataOf, queryClient, type Schemas } from '../../../api/index.js';
import { Form, Loaded, Muted, useApiForm } from '../../../ui/index.js';
import type { ApplicationProps } from '../../common/application.js';
import { count } from '../../common/fields.js';
import { UserName } from '../../common/names.js';
import { TENANT } from '../tenant.js';
import { applyChange, type Draft, type RoleChange } from './draft.js';

const ROLE = `${TENANT}/roles/{roleId}`;
const SAMPLE = 5;

interface ReviewProps extends ApplicationProps {
  draft: Draft;
  close: () => void;
}

/**
 * One role at a time: the server judges a role against the others as they are saved, so two
 * previews side by side could each say that the other role still grants what both take away.
 */
export function Review(props: ReviewProps): ReactNode {
  const [change] = props.draft.changes;
  return change && <Step key={change.role.id} {...props} change={change} />;
}

function Step({ app, draft, change, close }: ReviewProps & { change: RoleChange }): ReactNode {
  const { role, added, removed } = change;
  const params = { path: { applicationId: app.id, roleId: role.id } };
  const proposal = async (): Promise<{ permissions: string[] }> => ({
    permissions: applyChange(await dataOf(api.GET(ROLE, { params })), change),
  });
  const impact = useQuery({
    queryKey: ['impact', params, added, removed],
    queryFn: async () =>
      dataOf(
        api.POST(`${ROLE}/impact`, {
          params: { ...params, query: { per_page: SAMPLE } },
          body: await proposal(),
        }),
      ),
    gcTime: 0,
  });
  const form = useApiForm({
    initialValues: {},
    run: async () => api.PUT(ROLE, { params, body: await proposal() }),
    success: `${role.display_name} saved`,
    refresh: false,
    // The grid must hold what was saved before the draft lets go of it, or its ticks would flicker.
    onDone: async () => {
      await queryClient.invalidateQueries({
        predicate: ({ queryKey }) => queryKey[0] !== 'impact',
      });
      draft.forget(role.id);
    },
  });
  const remaining = draft.changes.length - 1;
  return (
    <Form
      form={form}
      submit={remaining > 0 ? 'Save and continue' : 'Save role'}
      disabled={!impact.data}
      onCancel={close}
    >
      <div>
        <Title order={3} size="h2">
          {role.display_name}
        </Title>
        {remaining > 0 && <Muted>{count(remaining, 'more role')} to review after this one.</Muted>}
      </div>
      <Loaded query={impact}>
        {({ gained, lost }) => (
          <>
            <Effects verb="gain" permissions={added} affected={gained} />
            <Effects verb="lose" permissions={removed} affected={lost} />
          </>
        )}
      </Loaded>
      <Text size="xs" c="dimmed">
        Those who hold a permission in another way neither gain nor lose it.
      </Text>
    </Form>
  );
}

interface EffectsProps {
  verb: 'gain' | 'lose';
  permissions: string[];
  affected: Schemas['AffectedView'][];
}

function Effects({ verb, permissions, affected }: EffectsProps): ReactNode {
  const [Icon, color] = verb === 'gain' ? [Plus, 'teal'] : [Minus, 'red'];
  return [...new Set([...permissions, ...affected.map((one) => one.permission)])].map(
    (permission) => {
      const { users_count = 0, sample_user_ids: ids = [] } =
        affected.find((one) => one.permission === permission) ?? {};
      return (
        <Group
          key={permission}
          className="card"
          p="sm"
          gap="sm"
          align="start"
          wrap="nowrap"
          role="group"
          aria-label={permission}
        >
          <Icon size={20} color={`var(--mantine-color-${color}-6)`} style={{ flex: 'none' }} />
          <Stack gap={4}>
            <Text fw={500}>
              {users_count === 0 ? 'Nobody' : count(users_count, 'user')} {verb}
              {users_count <= 1 && 's'} <Code>{permission}</Code>
            </Text>
            {ids.length > 0 && (
              <Group gap="2px 12px">
                {ids.map((id) => (
                  <UserName key={id} id={id} />
                ))}
                {users_count > ids.length && <Muted>and {users_count - ids.length} more</Muted>}
              </Group>
            )}
          </Stack>
        </Group>
      );
    },
  );
}
