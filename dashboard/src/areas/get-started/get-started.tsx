import { Alert, Anchor, Button, Group, Select, Stack, Text, ThemeIcon, Title } from '@mantine/core';
import { Check } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useSearchParams } from 'react-router';
import { api, dataOf, type Schemas, useApi, useOperator } from '../../api/index.js';
import { Copyable, EmptyState, Facts, Loaded, Page, Snippet, useAction } from '../../ui/index.js';

type Application = Schemas['ApplicationView'];

export default function GetStarted(): ReactNode {
  const { deployment } = useOperator();
  const [params, setParams] = useSearchParams();
  const applications = useApi('get', '/api/admin/applications', {
    params: { query: { status: 'active', order: 'asc', per_page: 100 } },
  });
  return (
    <Page
      title="Get started"
      description="Four steps to your first sign-in. Each ticks itself off."
    >
      <Loaded query={applications}>
        {({ data }) => {
          const choices = data.filter(({ id }) => id !== deployment.built_in_application_id);
          const application = choices.find(({ id }) => id === params.get('app')) ?? choices[0];
          if (!application) return <EmptyState title="Create an application first" />;
          return (
            <Checklist key={application.id} application={application}>
              <Select
                label="Application"
                maw={320}
                allowDeselect={false}
                data={choices.map(({ id, name }) => ({ value: id, label: name }))}
                value={application.id}
                onChange={(app) => app && setParams({ app })}
              />
            </Checklist>
          );
        }}
      </Loaded>
    </Page>
  );
}

/** Random, because the snippet makes a real account; kept, so that a reload can still sign in. */
function samplePassword(): string {
  const parts = [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36));
  const password = sessionStorage.getItem('sample-password') ?? parts.join('-');
  sessionStorage.setItem('sample-password', password);
  return password;
}

function post(url: string, body: object): string {
  return `curl ${url} \\\n  -H 'Content-Type: application/json' \\\n  -d '${JSON.stringify(body)}'`;
}

function Checklist({
  application,
  children,
}: {
  application: Application;
  children: ReactNode;
}): ReactNode {
  const { id, issuer, organization_id } = application;
  const base = `${new URL(issuer).origin}/api/v1/applications/${id}`;
  const [account] = useState(() => ({ email: 'ada@example.com', password: samplePassword() }));
  const params = { path: { applicationId: id } };

  const keys = useApi('get', '/api/v1/applications/{applicationId}/api-keys', { params });
  const createKey = useAction({
    run: () =>
      dataOf(
        api.POST('/api/v1/applications/{applicationId}/api-keys', {
          params,
          body: { name: 'Get started' },
        }),
      ),
  });
  const users = useApi(
    'get',
    '/api/admin/organizations/{orgId}/users',
    { params: { path: { orgId: organization_id }, query: { sort: 'last_login_at', per_page: 1 } } },
    { refetchInterval: ({ state }) => (state.data?.data[0]?.last_login_at ? false : 2000) },
  );
  const user = users.data?.data[0];

  return (
    <Stack maw={860}>
      <Step number={1} title="Choose an application" done>
        {children}
        <Facts>
          {{
            'Application ID': <Copyable label="application ID">{id}</Copyable>,
            'Token issuer': <Copyable label="issuer">{issuer}</Copyable>,
          }}
        </Facts>
      </Step>
      <Step
        number={2}
        title="Create an API key"
        done={keys.data?.data.some((key) => key.is_active)}
      >
        <Text c="dimmed">Your back end uses it to manage users and check permissions.</Text>
        {createKey.data ? (
          <>
            <Alert color="yellow">Copy the key now. It is not shown again.</Alert>
            <Snippet label="API key">{createKey.data.key}</Snippet>
            <Snippet label="the command that lists users">{`curl ${base}/users \\\n  -H 'X-API-Key: ${createKey.data.key}'`}</Snippet>
          </>
        ) : (
          <Group>
            <Button
              variant="default"
              loading={createKey.isPending}
              onClick={() => createKey.mutate()}
            >
              Create API key
            </Button>
          </Group>
        )}
      </Step>
      <Step number={3} title="Register a user" done={Boolean(user)}>
        <Snippet label="the command that registers">
          {post(`${base}/users/register`, { ...account, name: 'Ada Lovelace' })}
        </Snippet>
      </Step>
      <Step number={4} title="Sign them in" done={Boolean(user?.last_login_at)}>
        <Snippet label="the command that signs in">{post(`${base}/users/login`, account)}</Snippet>
        <Text c="dimmed" role="status">
          {user?.last_login_at ? (
            <>
              It works:{' '}
              <Anchor component={Link} to={`/users/${user.id}`} underline="always">
                {user.email}
              </Anchor>{' '}
              has signed in.{' '}
            </>
          ) : (
            'Waiting for the first sign-in. '
          )}
          The reply’s access token is a JWT, which you verify against {issuer}
          /.well-known/jwks.json.
        </Text>
      </Step>
    </Stack>
  );
}

interface StepProps {
  number: number;
  title: string;
  done?: boolean;
  children: ReactNode;
}

function Step({ number, title, done, children }: StepProps): ReactNode {
  return (
    <Group
      component="section"
      className="card"
      aria-label={title}
      p="lg"
      align="start"
      wrap="nowrap"
    >
      <ThemeIcon radius="xl" size={24} variant={done ? 'filled' : 'default'} color="teal.8" fz="xs">
        {done ? <Check size={14} role="img" aria-label="Done" /> : number}
      </ThemeIcon>
      <Stack gap="sm" flex={1} miw={0}>
        <Title order={2}>{title}</Title>
        {children}
      </Stack>
    </Group>
  );
}
