import { Code } from '@mantine/core';
import { UsersRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../../../api/index.js';
import {
  EmptyState,
  KEEP_PAGE,
  openDialog,
  PagedTable,
  RowLink,
  SearchBox,
  Time,
  useListState,
} from '../../../ui/index.js';
import { type NamedApplicationProps, useMay } from '../../common/application.js';
import { AddButton, ToolbarEnd } from '../../common/fields.js';
import { TENANT } from '../tenant.js';
import { TeamForm } from './team-form.js';

/** A workspace's own teams, or without one, the application's. */
export function TeamList({
  app,
  workspaceId,
}: NamedApplicationProps & { workspaceId?: string }): ReactNode {
  const list = useListState();
  const query = { ...list.query, workspace_id: workspaceId };
  const params = { path: { applicationId: app.id }, query };
  const teams = useApi('get', `${TENANT}/teams`, { params }, KEEP_PAGE);
  const create = (): void =>
    openDialog('New team', (close) => (
      <TeamForm app={app} workspaceId={workspaceId} close={close} />
    ));
  return (
    <PagedTable
      label="Teams"
      query={teams}
      list={list}
      toolbar={
        <>
          <SearchBox list={list} label="Search teams" />
          <ToolbarEnd>
            {useMay(app)('app:update') && <AddButton onClick={create}>New team</AddButton>}
          </ToolbarEnd>
        </>
      }
      empty={
        <EmptyState icon={UsersRound} title="No teams">
          Every member of a team holds the team's roles.
        </EmptyState>
      }
      columns={[
        {
          title: 'Name',
          cell: ({ id, name, description }) => (
            <RowLink to={`/access/${app.id}/teams/${id}`} detail={description}>
              {name}
            </RowLink>
          ),
        },
        { title: 'Members', cell: (team) => team.member_count.toLocaleString() },
        { title: 'Scope', cell: ({ scope }) => scope && <Code>{scope}</Code> },
        { title: 'Created', cell: (team) => <Time value={team.created_at} /> },
      ]}
    />
  );
}
