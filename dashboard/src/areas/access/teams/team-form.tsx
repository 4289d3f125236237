import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf, queryOptions, type Schemas } from '../../../api/index.js';
import { blanksToNull, Form, storedAt, useEditForm } from '../../../ui/index.js';
import type { NamedApplicationProps } from '../../common/application.js';
import { TENANT } from '../tenant.js';

export const TEAM = `${TENANT}/teams/{teamId}`;

interface TeamFormProps extends NamedApplicationProps {
  team?: Schemas['TeamView'];
  /** Whose own a new one is. */
  workspaceId?: string;
  close: () => void;
}

export function TeamForm({ app, team, workspaceId, close }: TeamFormProps): ReactNode {
  const navigate = useNavigate();
  const path = { applicationId: app.id };
  const params = { path: { ...path, teamId: team?.id ?? '' } };
  const form = useEditForm({
    stored: team && storedAt(team, queryOptions('get', TEAM, { params }), ({ data }) => data),
    valuesOf: (team) => ({
      name: team?.name ?? '',
      description: team?.description ?? '',
      scope: team?.scope ?? '',
    }),
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'name' },
    run: ({ name, ...optional }, { edited }) => {
      const body = { ...blanksToNull(optional), name };
      return dataOf(
        team
          ? api.PUT(TEAM, { params, body: edited(body) })
          : api.POST(`${TENANT}/teams`, {
              params: { path },
              body: { ...body, workspace_id: workspaceId },
            }),
      );
    },
    success: 'Team saved',
    onDone: ({ id }) => (team ? close() : navigate(`/access/${app.id}/teams/${id}`)),
  });
  return (
    <Form form={form} submit={team ? 'Save changes' : 'Create team'} onCancel={close}>
      <TextInput label="Name" required data-autofocus {...form.getInputProps('name')} />
      <TextInput label="Description" {...form.getInputProps('description')} />
      <TextInput
        label="Scope"
        description="Only a label. Each of the team's roles has its own scope."
        {...form.getInputProps('scope')}
      />
    </Form>
  );
}
