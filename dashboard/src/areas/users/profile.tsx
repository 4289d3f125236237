import { Button, Group, Select, SimpleGrid, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, queryOptions } from '../../api/index.js';
import {
  blanksToNull,
  Breakable,
  confirmAction,
  Copyable,
  Facts,
  Form,
  openDialog,
  Section,
  Status,
  storedAt,
  Time,
  useApiForm,
  useEditForm,
} from '../../ui/index.js';
import { languagesWith } from '../organizations/languages.js';
import { pathTo, useMayOn, type User } from './user.js';

const USER = '/api/admin/users/{userId}';

function joinedName({ given_name, family_name }: User): string {
  return [given_name, family_name].filter(Boolean).join(' ');
}

export function Profile({ user }: { user: User }): ReactNode {
  const mayUpdate = useMayOn(user)('user:update');
  const params = pathTo(user);
  const form = useEditForm({
    stored: storedAt(user, queryOptions('get', USER, { params }), ({ data }) => data),
    valuesOf: (user) => ({
      username: user.username ?? '',
      given_name: user.given_name ?? '',
      family_name: user.family_name ?? '',
      // The API fills in a missing name, and sending that back would pin it.
      name: user.name === joinedName(user) ? '' : (user.name ?? ''),
      nickname: user.nickname ?? '',
      phone_number: user.phone_number ?? '',
      locale: user.locale,
      picture: user.picture ?? '',
    }),
    fieldOf: { USERNAME_TAKEN: 'username' },
    run: (values, { edited }) => api.PUT(USER, { params, body: edited(blanksToNull(values)) }),
    success: 'Profile saved',
  });
  return (
    <>
      <Account user={user} mayUpdate={mayUpdate} />
      <Section title="Profile">
        <Form form={form} readOnly={!mayUpdate}>
          <TextInput
            label="Username"
            description="Clients may name the account by it, and take a new one for a new person."
            autoComplete="off"
            {...form.getInputProps('username')}
          />
          <SimpleGrid cols={{ base: 1, sm: 2 }}>
            <TextInput label="Given name" {...form.getInputProps('given_name')} />
            <TextInput label="Family name" {...form.getInputProps('family_name')} />
            <TextInput
              label="Display name"
              placeholder={joinedName(user)}
              {...form.getInputProps('name')}
            />
            <TextInput label="Nickname" {...form.getInputProps('nickname')} />
            <TextInput label="Phone number" {...form.getInputProps('phone_number')} />
            <Select
              label="Language"
              placeholder="The organization’s"
              data={languagesWith(user.locale)}
              {...form.getInputProps('locale')}
            />
          </SimpleGrid>
          <TextInput
            label="Picture URL"
            placeholder="https://"
            {...form.getInputProps('picture')}
          />
        </Form>
      </Section>
    </>
  );
}

function Account({ user, mayUpdate }: { user: User; mayUpdate: boolean }): ReactNode {
  const { id, email, email_verified: isVerified, external_id } = user;
  const change = (): void =>
    openDialog('Change email', (close) => <NewEmail user={user} close={close} />);
  const verify = (): void =>
    confirmAction({
      title: 'Mark the address as verified?',
      body: `Applications will trust that this user owns ${email}.`,
      confirm: 'Mark as verified',
      danger: false,
      run: () => api.POST('/api/admin/users/{userId}/verify-email', { params: pathTo(user) }),
      success: 'Address verified',
    });
  return (
    <Section
      title="Account"
      actions={
        mayUpdate && (
          <>
            {!isVerified && (
              <Button variant="default" onClick={verify}>
                Mark as verified
              </Button>
            )}
            <Button variant="default" onClick={change}>
              Change email
            </Button>
          </>
        )
      }
    >
      <Facts>
        {{
          Email: (
            <Group gap="xs">
              <span>
                <Breakable>{email}</Breakable>
              </span>
              <Status
                value={isVerified ? 'verified' : 'unverified'}
                tone={isVerified ? 'good' : 'neutral'}
              />
            </Group>
          ),
          'User ID': <Copyable label="user ID">{id}</Copyable>,
          'External ID': external_id && <Copyable label="external ID">{external_id}</Copyable>,
          'Last sign-in': <Time value={user.last_login_at} exact />,
          Created: <Time value={user.created_at} exact />,
        }}
      </Facts>
    </Section>
  );
}

function NewEmail({ user, close }: { user: User; close: () => void }): ReactNode {
  const form = useApiForm({
    initialValues: { email: '' },
    fieldOf: { RESOURCE_ALREADY_EXISTS: 'email' },
    run: (body) =>
      api.POST('/api/admin/users/{userId}/change-email', { params: pathTo(user), body }),
    success: 'Confirmation sent',
    onDone: close,
  });
  return (
    <Form form={form} submit="Send confirmation" onCancel={close}>
      <Text>The address changes once they follow the link that is mailed to the new one.</Text>
      <TextInput
        label="New email"
        required
        autoComplete="off"
        data-autofocus
        {...form.getInputProps('email')}
      />
    </Form>
  );
}
