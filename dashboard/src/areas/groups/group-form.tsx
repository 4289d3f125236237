import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, dataOf, queryOptions } from '../../api/index.js';
import { Form, storedAt, useEditForm } from '../../ui/index.js';
import type { HomeProps } from '../common/home.js';
import { GROUP, type Group, GROUPS, linkToGroup } from './group.js';

interface GroupFormProps extends HomeProps {
  group?: Group;
  /** Whose own a new one is. */
  workspaceId?: string;
  close: () => void;
}

export function GroupForm({ home, group, workspaceId, close }: GroupFormProps): ReactNode {
  const navigate = useNavigate();
  const path = { applicationId: home.app.id };
  const params = { path: { ...path, groupId: group?.id ?? '' } };
  const form = useEditForm({
    stored: group && storedAt(group, queryOptions('get', GROUP, { params }), ({ data }) => data),
    valuesOf: (group) => ({ name: group?.name ?? '', description: group?.description ?? '' }),
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'name' },
    run: ({ name, description }, { edited }) => {
      const body = { name, description: description || null };
      return dataOf(
        group
          ? api.PUT(GROUP, { params, body: edited(body) })
          : api.POST(GROUPS, { params: { path }, body: { ...body, workspace_id: workspaceId } }),
      );
    },
    success: 'Group saved',
    onDone: ({ id }) => (group ? close() : navigate(linkToGroup(home.organization.id, id))),
  });
  return (
    <Form form={form} submit={group ? 'Save changes' : 'Create group'} onCancel={close}>
      <TextInput
        label="Name"
        description={!(group?.workspace_id ?? workspaceId) && 'Apps see it in the groups claim.'}
        required
        data-autofocus
        {...form.getInputProps('name')}
      />
      <TextInput label="Description" {...form.getInputProps('description')} />
    </Form>
  );
}
