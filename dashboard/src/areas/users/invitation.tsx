import { Grid, MultiSelect, Select, Stack, Text, Textarea, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { api, useApi } from '../../api/index.js';
import { blanksToNull, Form, KEEP_PAGE, Loaded, PreviewFrame, useApiForm } from '../../ui/index.js';
import type { Organization } from '../organizations/in-organization.js';
import { languagesWith } from '../organizations/languages.js';
import { useAssignableRoles } from './applications.js';

export function Invitation({
  organization,
  close,
}: {
  organization: Organization;
  close: () => void;
}): ReactNode {
  const params = { path: { orgId: organization.id } };
  const assignable = useAssignableRoles(organization.id);
  const form = useApiForm({
    initialValues: {
      email: '',
      displayName: '',
      personalMessage: '',
      locale: organization.default_locale,
      roles: [] as string[],
    },
    run: ({ email, roles: chosen, ...texts }) => {
      const roles = assignable.roles
        .filter(({ id }) => chosen.includes(id))
        .map((role) => ({ applicationId: role.application_id, roleId: role.id }));
      return api.POST('/api/admin/organizations/{orgId}/users/invite', {
        params,
        body: { email, roles, ...blanksToNull(texts) },
      });
    },
    success: 'Invitation sent',
    onDone: close,
  });

  const [{ email, displayName, personalMessage, locale }] = useDebouncedValue(form.values, 300);
  const body = {
    email: /^[\w.+-]*\w@([a-z\d-]+\.)+[a-z]{2,}$/i.test(email) ? email : 'someone@example.com',
    ...blanksToNull({ displayName: displayName.trim(), personalMessage, locale }),
  };
  const preview = useApi(
    'post',
    '/api/admin/organizations/{orgId}/users/invite/preview',
    { params, body },
    KEEP_PAGE,
  );

  return (
    <Grid gap="xl">
      <Grid.Col span={{ base: 12, sm: 5 }}>
        <Form form={form} submit="Send invitation" onCancel={close}>
          <TextInput
            label="Email"
            required
            autoComplete="off"
            data-autofocus
            {...form.getInputProps('email')}
          />
          <TextInput label="Name" maxLength={255} {...form.getInputProps('displayName')} />
          {assignable.options.length > 0 && (
            <MultiSelect
              label="Roles"
              description="Granted when they accept."
              searchable
              data={assignable.options}
              {...form.getInputProps('roles')}
            />
          )}
          <Textarea
            label="Personal message"
            rows={3}
            maxLength={500}
            {...form.getInputProps('personalMessage')}
          />
          <Select
            label="Language"
            allowDeselect={false}
            data={languagesWith(organization.default_locale)}
            {...form.getInputProps('locale')}
          />
        </Form>
      </Grid.Col>
      <Grid.Col span={{ base: 12, sm: 7 }}>
        <Loaded query={preview}>
          {({ data }) => (
            <Stack gap={6}>
              <Text fw={500} truncate>
                {data.subject}
              </Text>
              <PreviewFrame title="Preview of the invitation" html={data.html} />
            </Stack>
          )}
        </Loaded>
      </Grid.Col>
    </Grid>
  );
}
