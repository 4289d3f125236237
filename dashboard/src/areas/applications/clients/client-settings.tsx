import { Select, SimpleGrid, Switch, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Schemas } from '../../../api/index.js';
import {
  blanksToNull,
  Copyable,
  Facts,
  Form,
  humanize,
  Section,
  Time,
  useEditForm,
  useOrganization,
} from '../../../ui/index.js';
import {
  AS_CHECKBOX,
  Checklist,
  CodeInput,
  jsonObjectOf,
  linesOf,
  prettyJson,
} from '../../common/fields.js';
import { OrganizationName } from '../../common/names.js';
import { PermissionInput } from '../../common/permission-input.js';
import { AllowedGroups } from './allowed-groups.js';
import { type Client, CLIENT, type ClientProps, storedClient, useClientRights } from './client.js';

const STANDARD_SCOPES = [
  'openid',
  'profile',
  'email',
  'offline_access',
  'roles',
  'groups',
  'workspace',
  'phone',
  'address',
];
const LOGIN_METHODS = {
  password: 'Password',
  magic_link: 'Magic link',
  passkey: 'Passkey',
  upstream: 'Connections',
};
const USER_GRANTS = {
  authorization_code: 'Authorization code',
  refresh_token: 'Refresh token',
  'urn:ietf:params:oauth:grant-type:device_code': 'Device code',
};
const AUTH_METHODS = [
  { value: 'client_secret_basic', label: 'Secret, in the Authorization header' },
  { value: 'client_secret_post', label: 'Secret, in the request body' },
  { value: 'private_key_jwt', label: 'A JWT signed with its private key' },
];
const SAVED = 'Client saved';

function update({ id }: Client, body: Schemas['OperatorUpdateClientInput']): Promise<unknown> {
  return api.PUT(CLIENT, { params: { path: { id } }, body });
}

export function ClientSettings(props: ClientProps): ReactNode {
  const { app, client } = props;
  const home = client.organization_id === app.organization_id ? app : undefined;
  const issuer = (useOrganization(client.organization_id) ?? home)?.issuer;
  return (
    <>
      <Section title="Connect" description="What your OpenID Connect library asks for.">
        <Facts>
          {{
            'Client id': <Copyable label="client id">{client.client_id}</Copyable>,
            Issuer: issuer && <Copyable label="issuer">{issuer}</Copyable>,
            Discovery: issuer && (
              <Copyable label="discovery URL">{`${issuer}/.well-known/openid-configuration`}</Copyable>
            ),
            Type:
              humanize(client.client_type) + (client.self_registered ? ', self-registered' : ''),
            'For the users of': <OrganizationName id={client.organization_id} />,
            Created: <Time value={client.created_at} />,
          }}
        </Facts>
      </Section>
      <Addresses {...props} />
      <AllowedGroups {...props} />
      <SignIn {...props} />
      <Tokens {...props} />
    </>
  );
}

function Addresses(props: ClientProps): ReactNode {
  const { client } = props;
  const form = useEditForm({
    stored: storedClient(client),
    valuesOf: (client) => ({
      name: client.name,
      description: client.description ?? '',
      redirect_uris: client.redirect_uris.join('\n'),
      post_logout_redirect_uris: client.post_logout_redirect_uris.join('\n'),
      initiate_login_uri: client.initiate_login_uri ?? '',
      backchannel_logout_uri: client.backchannel_logout_uri ?? '',
    }),
    run: ({ name, redirect_uris, post_logout_redirect_uris, ...optional }, { edited }) =>
      update(
        client,
        edited({
          ...blanksToNull(optional),
          name,
          redirect_uris: linesOf(redirect_uris),
          post_logout_redirect_uris: linesOf(post_logout_redirect_uris),
        }),
      ),
    success: SAVED,
  });
  return (
    <Section title="Name and addresses">
      <Form form={form} readOnly={!useClientRights(props).update}>
        <SimpleGrid cols={{ base: 1, sm: 2 }}>
          <TextInput label="Name" required {...form.getInputProps('name')} />
          <TextInput label="Description" {...form.getInputProps('description')} />
          <CodeInput
            label="Redirect URIs"
            description="One per line."
            {...form.getInputProps('redirect_uris')}
          />
          <CodeInput
            label="Redirect URIs after sign-out"
            description="One per line."
            {...form.getInputProps('post_logout_redirect_uris')}
          />
          <TextInput
            label="Sign-in URI"
            description="Puts the client on the app launcher."
            {...form.getInputProps('initiate_login_uri')}
          />
          <TextInput
            label="Back-channel logout URI"
            description="Is told when a session ends."
            {...form.getInputProps('backchannel_logout_uri')}
          />
        </SimpleGrid>
      </Form>
    </Section>
  );
}

function SignIn(props: ClientProps): ReactNode {
  const { client } = props;
  const form = useEditForm({
    stored: storedClient(client),
    valuesOf: (client) => ({
      login_methods: client.login_methods ?? [],
      required_permission: client.required_permission ?? '',
      explain_denial: client.explain_denial,
      skip_consent: client.skip_consent,
      require_pkce: client.require_pkce,
    }),
    run: ({ login_methods, ...rest }, { edited }) =>
      update(
        client,
        edited({
          ...blanksToNull(rest),
          login_methods: login_methods.length > 0 ? login_methods : null,
        }),
      ),
    success: SAVED,
  });
  return (
    <Section title="Sign-in">
      <Form form={form} readOnly={!useClientRights(props).update}>
        <Checklist
          label="Login methods"
          description="With none chosen, the organization's apply."
          choices={LOGIN_METHODS}
          {...form.getInputProps('login_methods')}
        />
        <PermissionInput
          appId={client.application_id}
          required={false}
          label="Required permission"
          description="Only users who hold it can sign in."
          {...form.getInputProps('required_permission')}
        />
        <Switch
          label="Explain a refusal"
          description="Those whom it or the groups keep out see a page that says so. Off: they go straight back with access_denied."
          {...form.getInputProps('explain_denial', AS_CHECKBOX)}
        />
        <Switch
          label="Skip the consent screen"
          description="For apps of your own."
          disabled={client.self_registered}
          {...form.getInputProps('skip_consent', AS_CHECKBOX)}
        />
        <Switch
          label="Require PKCE"
          disabled={client.client_type === 'public'}
          {...form.getInputProps('require_pkce', AS_CHECKBOX)}
        />
      </Form>
    </Section>
  );
}

function Tokens(props: ClientProps): ReactNode {
  const { app, client } = props;
  const { allowed_scopes, allowed_resources } = client;
  const form = useEditForm({
    stored: storedClient(client),
    valuesOf: (client) => ({
      allowed_grant_types: client.allowed_grant_types,
      allowed_scopes: client.allowed_scopes,
      allowed_resources: client.allowed_resources,
      claims_in_id_token: client.claims_in_id_token,
      token_endpoint_auth_method: client.token_endpoint_auth_method,
      machine_scopes: client.machine_scopes.join('\n'),
      jwks: prettyJson(client.jwks),
    }),
    run: ({ machine_scopes, jwks, ...rest }, { edited }) =>
      update(
        client,
        edited({
          ...rest,
          machine_scopes: linesOf(machine_scopes),
          jwks: jsonObjectOf('jwks', jwks),
        }),
      ),
    success: SAVED,
  });
  const isConfidential = client.client_type === 'confidential';
  const grants = isConfidential
    ? { ...USER_GRANTS, client_credentials: 'Client credentials' }
    : USER_GRANTS;
  // What the application has since withdrawn is listed too, so that it can be unticked.
  const scopes = [
    ...new Set([...STANDARD_SCOPES, ...(app.settings.custom_scopes ?? []), ...allowed_scopes]),
  ];
  const resources = [...new Set([...(app.settings.resources ?? []), ...allowed_resources])];
  return (
    <Section title="Tokens">
      <Form form={form} readOnly={!useClientRights(props).update}>
        <Checklist label="Grants" choices={grants} {...form.getInputProps('allowed_grant_types')} />
        <Checklist label="Scopes" choices={scopes} {...form.getInputProps('allowed_scopes')} />
        {resources.length > 0 && (
          <Checklist
            label="Resources"
            choices={resources}
            {...form.getInputProps('allowed_resources')}
          />
        )}
        {form.values.allowed_grant_types.includes('client_credentials') && (
          <CodeInput
            label="Machine scopes"
            description="One per line: what it may ask for with client credentials."
            {...form.getInputProps('machine_scopes')}
          />
        )}
        {isConfidential && (
          <Select
            label="Authenticates with"
            allowDeselect={false}
            data={AUTH_METHODS}
            {...form.getInputProps('token_endpoint_auth_method')}
          />
        )}
        {form.values.token_endpoint_auth_method === 'private_key_jwt' && (
          <CodeInput
            label="Public keys"
            description="A JSON Web Key Set."
            {...form.getInputProps('jwks')}
          />
        )}
        <Switch
          label="Put profile claims in the ID token"
          {...form.getInputProps('claims_in_id_token', AS_CHECKBOX)}
        />
      </Form>
    </Section>
  );
}
