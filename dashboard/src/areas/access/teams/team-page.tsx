import type { ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { api, useApi } from '../../../api/index.js';
import { ActionMenu, confirmAction, LoadedPage, openDialog, Page } from '../../../ui/index.js';
import { type ApplicationProps, RoutedApplication, useMay } from '../../common/application.js';
import { linkToWorkspace, useWorkspace } from '../../workspaces/workspace.js';
import { TEAM, TeamForm } from './team-form.js';
import { Members, TeamRoles } from './team-sections.js';

export default function TeamPage(): ReactNode {
  return <RoutedApplication>{(app) => <Details app={app} />}</RoutedApplication>;
}

function Details({ app }: ApplicationProps): ReactNode {
  const navigate = useNavigate();
  const { teamId = '' } = useParams();
  const hidden = !useMay(app)('app:update');
  const params = { path: { applicationId: app.id, teamId } };
  const query = useApi('get', TEAM, { params });
  const workspace = useWorkspace(app.organization_id, query.data?.data.workspace_id);
  const owner = workspace
    ? { label: workspace.name, to: linkToWorkspace(app.organization_id, workspace.id) }
    : { label: 'Access', to: `/access/${app.id}` };
  const list = `${owner.to}/teams${workspace ? `?app=${app.id}` : ''}`;
  const remove = (name: string): void =>
    confirmAction({
      title: `Delete ${name}?`,
      body: "Its members lose the team's roles at once. This cannot be undone.",
      confirm: 'Delete team',
      run: () => api.DELETE(TEAM, { params }),
      success: 'Team deleted',
      onDone: () => navigate(list),
    });
  return (
    <LoadedPage query={query} noun="Team" list={{ label: 'Teams', to: list }}>
      {({ data: team }) => (
        <Page
          title={team.name}
          crumbs={[
            { label: app.name, to: `/applications/${app.id}` },
            owner,
            { label: 'Teams', to: list },
          ]}
          description={team.description}
          actions={
            <ActionMenu
              actions={[
                {
                  label: 'Edit',
                  hidden,
                  onClick: () =>
                    openDialog('Edit team', (close) => (
                      <TeamForm app={app} team={team} close={close} />
                    )),
                },
                { label: 'Delete', danger: true, hidden, onClick: () => remove(team.name) },
              ]}
            />
          }
        >
          <TeamRoles app={app} team={team} />
          <Members app={app} team={team} />
        </Page>
      )}
    </LoadedPage>
  );
}
