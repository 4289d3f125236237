import { Alert, Radio, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, useOperator } from '../../../api/index.js';
import { fieldError, Form, Section, useEditForm } from '../../../ui/index.js';
import { GroupsInput } from '../../groups/groups-input.js';
import { type Client, CLIENT, type ClientProps, storedClient, useClientRights } from './client.js';

/** The API's null and `[]` get words, so that an emptied list is never taken for either. */
type Admitted = 'everyone' | 'nobody' | string[];

function admittedBy({ allowed_groups }: Client): Admitted {
  if (allowed_groups === null) return 'everyone';
  return allowed_groups.length === 0 ? 'nobody' : allowed_groups;
}

function allowedGroupsFor(admitted: Admitted): string[] | null {
  if (admitted === 'everyone') return null;
  if (admitted === 'nobody') return [];
  if (admitted.length === 0) throw fieldError('allowed_groups', 'Choose at least one group.');
  return admitted;
}

export function AllowedGroups(props: ClientProps): ReactNode {
  const { client } = props;
  const organizationId = client.organization_id;
  const operator = useOperator();
  const mayUpdate = useClientRights(props).update;
  const form = useEditForm({
    stored: storedClient(client),
    valuesOf: (client) => ({ allowed_groups: admittedBy(client) }),
    run: ({ allowed_groups }) =>
      api.PUT(CLIENT, {
        params: { path: { id: client.id } },
        body: { allowed_groups: allowedGroupsFor(allowed_groups) },
      }),
    success: 'Client saved',
  });
  const admitted = form.values.allowed_groups;
  const choose = (choice: string): void =>
    form.setFieldValue(
      'allowed_groups',
      choice === 'everyone' || choice === 'nobody' ? choice : (client.allowed_groups ?? []),
    );

  const hasNoGroups = organizationId === operator.deployment.admin_organization_id;
  if (hasNoGroups && client.allowed_groups === null) return null;
  return (
    <Section title="Who may sign in">
      <Form form={form} readOnly={!mayUpdate}>
        {admittedBy(client) === 'nobody' && (
          <Alert color="yellow">
            Nobody can sign in to this client now. That also happens when its last group is deleted.
          </Alert>
        )}
        <Radio.Group
          aria-label="Who is admitted"
          value={Array.isArray(admitted) ? 'groups' : admitted}
          error={!Array.isArray(admitted) && form.errors.allowed_groups}
          onChange={choose}
        >
          <Stack gap="sm">
            <Radio
              value="everyone"
              label="Everyone"
              description="Any user of the organization, in a group or not."
            />
            <Radio
              value="nobody"
              label="Nobody"
              description="Every user is refused, and signed out of this client."
            />
            <Radio
              value="groups"
              label="Only members of these groups"
              description="Anyone else is refused, and signed out of this client."
            />
          </Stack>
        </Radio.Group>
        {Array.isArray(admitted) && (
          <GroupsInput
            label="Groups"
            description={
              operator.may('user:read', { organizationId })
                ? 'Being in one of them is enough.'
                : 'Your roles do not let you read groups, so you cannot add one.'
            }
            organizationId={organizationId}
            {...form.getInputProps('allowed_groups')}
            value={admitted}
          />
        )}
      </Form>
    </Section>
  );
}
