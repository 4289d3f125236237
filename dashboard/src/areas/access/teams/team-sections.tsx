import { Button } from '@mantine/core';
import { UsersRound } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api, type Schemas } from '../../../api/index.js';
import {
  confirmAction,
  EmptyState,
  Form,
  openDialog,
  Section,
  Table,
  Time,
  useApiForm,
} from '../../../ui/index.js';
import { type ApplicationProps, useMay } from '../../common/application.js';
import { LoadMore } from '../../common/cells.js';
import { count } from '../../common/fields.js';
import { UserName } from '../../common/names.js';
import { AssignButton, HeldRoles } from '../held-roles.js';
import { userIdOf, UserSelect } from '../user-select.js';
import { TEAM } from './team-form.js';

/** Each row looks its user up. */
const MEMBERS_AT_A_TIME = 25;

interface TeamProps extends ApplicationProps {
  team: Schemas['TeamDetailsView'];
}

export function TeamRoles({ app, team }: TeamProps): ReactNode {
  const mayAssign = useMay(app)('role:assign');
  const holder = { kind: 'team', id: team.id, workspaceId: team.workspace_id } as const;
  return (
    <Section
      flush
      title="Roles"
      description="Every member holds these."
      actions={mayAssign && <AssignButton app={app} holder={holder} />}
    >
      <HeldRoles
        label="Team roles"
        app={app}
        holder={holder}
        roles={team.roles}
        mayRemove={mayAssign}
      />
    </Section>
  );
}

export function Members({ app, team }: TeamProps): ReactNode {
  const mayAssign = useMay(app)('role:assign');
  const [shown, setShown] = useState(MEMBERS_AT_A_TIME);
  const add = (): void =>
    openDialog('Add a member', (close) => <NewMember app={app} team={team} close={close} />);
  const remove = (userId: string): void =>
    confirmAction({
      title: 'Remove this member?',
      body: (
        <>
          <UserName id={userId} /> loses the team's roles at once.
        </>
      ),
      confirm: 'Remove member',
      run: () =>
        api.DELETE(`${TEAM}/members/{userId}`, {
          params: { path: { applicationId: app.id, teamId: team.id, userId } },
        }),
      success: 'Member removed',
    });
  return (
    <Section
      flush
      title="Members"
      description={count(team.member_count, 'member')}
      actions={
        mayAssign && (
          <Button variant="default" onClick={add}>
            Add a member
          </Button>
        )
      }
    >
      <Table
        label="Team members"
        rows={team.members.slice(0, shown)}
        empty={<EmptyState icon={UsersRound} title="No members" />}
        columns={[
          { title: 'User', cell: ({ user_id }) => <UserName id={user_id} /> },
          { title: 'Added', cell: (row) => <Time value={row.created_at} /> },
          {
            title: 'Actions',
            quiet: true,
            hidden: !mayAssign,
            cell: (row) => (
              <Button size="xs" variant="default" onClick={() => remove(row.user_id)}>
                Remove
              </Button>
            ),
          },
        ]}
      />
      <LoadMore
        query={{
          hasNextPage: shown < team.members.length,
          isFetchingNextPage: false,
          fetchNextPage: () => setShown(shown + MEMBERS_AT_A_TIME),
        }}
      />
    </Section>
  );
}

function NewMember({ app, team, close }: TeamProps & { close: () => void }): ReactNode {
  const form = useApiForm({
    initialValues: { user_id: '' },
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'user_id', NOT_A_MEMBER: 'user_id' },
    run: async ({ user_id }) =>
      api.POST(`${TEAM}/members`, {
        params: { path: { applicationId: app.id, teamId: team.id } },
        body: { user_id: await userIdOf(app, user_id) },
      }),
    success: 'Member added',
    onDone: close,
  });
  return (
    <Form form={form} submit="Add member" onCancel={close}>
      <UserSelect
        app={app}
        accountsOnly={team.workspace_id !== null}
        {...form.getInputProps('user_id')}
      />
    </Form>
  );
}
