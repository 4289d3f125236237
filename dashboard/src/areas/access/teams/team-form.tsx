import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf, type Schemas } from '../../../api/index.js';
import { blanksToNull, Form, useApiForm } from '../../../ui/index.js';
import type { ApplicationProps } from '../../common/application.js';
import { TENANT } from '../tenant.js';

export const TEAM = `${TENANT}/teams/{teamId}`;

export function TeamForm({
  app,
  team,
  close,
}: ApplicationProps & { team?: Schemas['TeamView']; close: () => void }): ReactNode {
  const navigate = useNavigate();
  const path = { applicationId: app.id };
  const form = useApiForm({
    initialValues: {
      name: team?.name ?? '',
      description: team?.description ?? '',
      scope: team?.scope ?? '',
    },
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'name' },
    run: ({ name, ...optional }) => {
      const body = { ...blanksToNull(optional), name };
      return dataOf(
        team
          ? api.PUT(TEAM, { params: { path: { ...path, teamId: team.id } }, body })
          : api.POST(`${TENANT}/teams`, { params: { path }, body }),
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
