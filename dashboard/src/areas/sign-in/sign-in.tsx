import { Box, PasswordInput, Stack, Text, TextInput, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useNavigate, useSearchParams } from 'react-router';
import { api, dataOf, OPERATOR_KEY, queryClient, type Schemas } from '../../api/index.js';
import { Brand } from '../../shell/brand.js';
import { Form, useApiForm } from '../../ui/index.js';
import { Enrollment, type SignInResult, Verification } from './second-factor.js';

/** A path within the dashboard, and never another host's. */
const LOCAL_PATH = /^\/[a-z]/;

export default function SignIn(): ReactNode {
  const navigate = useNavigate();
  const next = useSearchParams()[0].get('next') ?? '';
  const [challenge, setChallenge] = useState<Schemas['ChallengeView']>();
  useDocumentTitle('Sign in · Doorwell');

  const proceed = async (outcome: SignInResult): Promise<void> => {
    if ('challenge_token' in outcome) return setChallenge(outcome);
    queryClient.removeQueries();
    queryClient.setQueryData(OPERATOR_KEY, outcome);
    await navigate(LOCAL_PATH.test(next) ? next : '/', { replace: true });
  };
  const Step = challenge?.enrollment_required ? Enrollment : Verification;
  return (
    <Stack component="main" align="center" gap="xl" px="md" pt="14vh" pb="xl">
      <Brand />
      <Box className="card" w="100%" maw={400} p="xl">
        {challenge ? (
          <Step challenge={challenge} proceed={proceed} restart={() => setChallenge(undefined)} />
        ) : (
          <Password proceed={proceed} />
        )}
      </Box>
    </Stack>
  );
}

function Password({ proceed }: { proceed: (outcome: SignInResult) => Promise<void> }): ReactNode {
  const form = useApiForm({
    initialValues: { email: '', password: '' },
    fieldOf: { AUTH_INVALID_CREDENTIALS: 'password' },
    run: (body) => dataOf(api.POST('/api/dashboard/login', { body })),
    refresh: false,
    onDone: proceed,
  });
  return (
    <Form form={form} submit="Sign in" fullWidth>
      <div>
        <Title size="1.25rem">Sign in</Title>
        <Text c="dimmed">Use your operator account.</Text>
      </div>
      <TextInput
        label="Email"
        type="email"
        autoComplete="username"
        required
        withAsterisk={false}
        autoFocus
        {...form.getInputProps('email')}
      />
      <PasswordInput
        label="Password"
        autoComplete="current-password"
        required
        withAsterisk={false}
        {...form.getInputProps('password')}
      />
    </Form>
  );
}
