import { SimpleGrid, TextInput } from '@mantine/core';
import { type ReactNode, useEffect, useEffectEvent, useState } from 'react';
import { api, dataOf, type Schemas } from '../../../api/index.js';
import { Form, Section, useApiForm, useListState } from '../../../ui/index.js';
import type { ApplicationProps } from '../../common/application.js';
import { CodeInput, jsonObjectOf } from '../../common/fields.js';
import { PermissionInput, UserSelect } from '../pickers.js';
import { TENANT } from '../tenant.js';
import { Verdict } from './verdict.js';

export function Check({ app }: ApplicationProps): ReactNode {
  const [answer, setAnswer] = useState<Schemas['ExplanationView']>();
  // The question lives in the URL, so that it can be shared and reloaded.
  const url = useListState();
  const given = (name: string): string => url.get(name) ?? '';
  const form = useApiForm({
    initialValues: {
      user_id: given('user_id'),
      permission: given('permission'),
      scope: given('scope'),
      resource: given('resource'),
      context: given('context'),
    },
    refresh: false,
    run: async (values) => {
      setAnswer(undefined);
      const { scope, resource, context } = values;
      const body = {
        ...values,
        scope: scope || null,
        resource: jsonObjectOf('resource', resource),
        context: jsonObjectOf('context', context),
      };
      setAnswer(
        await dataOf(
          api.POST(`${TENANT}/authz/explain`, {
            params: { path: { applicationId: app.id } },
            body,
          }),
        ),
      );
      if (Object.entries(values).some(([name, value]) => value !== given(name))) url.set(values);
    },
  });
  const askAtOnce = useEffectEvent(() => {
    if (given('user_id') && given('permission')) form.send();
  });
  useEffect(() => askAtOnce(), []);
  return (
    <>
      <Section
        title="Can this user do this?"
        description="The same check that your application makes, with its reasons."
      >
        <Form form={form} submit="Check">
          <SimpleGrid cols={{ base: 1, sm: 3 }}>
            <UserSelect app={app} {...form.getInputProps('user_id')} />
            <PermissionInput app={app} {...form.getInputProps('permission')} />
            <TextInput label="Scope" placeholder="None" {...form.getInputProps('scope')} />
          </SimpleGrid>
          <SimpleGrid cols={{ base: 1, sm: 2 }}>
            <CodeInput
              label="Resource"
              minRows={1}
              placeholder='{"owner_id": "42"}'
              description="JSON, for policies."
              {...form.getInputProps('resource')}
            />
            <CodeInput
              label="Context"
              minRows={1}
              placeholder='{"ip": "10.0.0.7"}'
              description="JSON, for policies."
              {...form.getInputProps('context')}
            />
          </SimpleGrid>
        </Form>
      </Section>
      <div role="status" aria-label="Answer">
        {answer && !form.isDirty() && <Verdict app={app} answer={answer} />}
      </div>
    </>
  );
}
