import { Briefcase, UsersRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../../api/index.js';
import { EmptyState, Loaded, Muted, RowLink, Section, Status, Table } from '../../ui/index.js';
import { Names } from '../common/fields.js';
import { type HomeProps, HomeSwitcher, searchOf } from '../common/home.js';
import { readableRoleName } from '../common/role-name.js';
import { GROUPS_OF_USER, linkToGroup } from '../groups/group.js';
import { linkToWorkspace, WORKSPACES_OF_USER } from '../workspaces/workspace.js';
import type { User } from './user.js';

export function Memberships({ home, user }: HomeProps & { user: User }): ReactNode {
  const params = { path: { applicationId: home.app.id, userId: user.id } };
  const workspaces = useApi('get', WORKSPACES_OF_USER, { params });
  const groups = useApi('get', GROUPS_OF_USER, { params });
  return (
    <>
      <Section title="Workspaces" flush actions={<HomeSwitcher home={home} />}>
        <Loaded query={workspaces}>
          {({ data }) => (
            <Table
              label="Their workspaces"
              rows={data}
              empty={<EmptyState icon={Briefcase} title="In no workspace" />}
              columns={[
                {
                  title: 'Name',
                  cell: ({ id, name, slug }) => (
                    <RowLink
                      to={`${linkToWorkspace(user.organization_id, id)}/members${searchOf(home)}`}
                      detail={slug}
                    >
                      {name}
                    </RowLink>
                  ),
                },
                { title: 'Status', cell: ({ status }) => <Status value={status} /> },
                {
                  title: `Roles in ${home.app.name}`,
                  cell: ({ roles }) =>
                    roles.length > 0 ? (
                      <Names names={roles.map(readableRoleName)} />
                    ) : (
                      <Muted>None</Muted>
                    ),
                },
              ]}
            />
          )}
        </Loaded>
      </Section>
      <Section title="Groups" flush>
        <Loaded query={groups}>
          {({ data }) => (
            <Table
              label="Their groups"
              rows={data}
              empty={<EmptyState icon={UsersRound} title="In no group" />}
              columns={[
                {
                  title: 'Name',
                  cell: ({ id, name, description }) => (
                    <RowLink to={linkToGroup(user.organization_id, id)} detail={description}>
                      {name}
                    </RowLink>
                  ),
                },
                {
                  title: 'Belongs to',
                  cell: ({ workspace_id }) =>
                    workspace_id ? (
                      workspaces.data?.data.find(({ id }) => id === workspace_id)?.name
                    ) : (
                      <Muted>The organization</Muted>
                    ),
                },
              ]}
            />
          )}
        </Loaded>
      </Section>
    </>
  );
}
