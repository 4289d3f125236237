import { Button, Radio, Stack } from '@mantine/core';
import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, useApi, useOperator } from '../../api/index.js';
import {
  confirmAction,
  Copyable,
  EmptyState,
  Form,
  Loaded,
  Section,
  Status,
  Table,
  Time,
} from '../../ui/index.js';
import type { Organization } from './in-organization.js';
import { type Editing, useSettings } from './settings.js';

export function SigningKeys({ organization, readOnly }: Editing): ReactNode {
  const mayRead = useOperator().may('key:read', { organizationId: organization.id });
  const form = useSettings(organization, 'signing_alg');
  return (
    <>
      {mayRead && <Keys organization={organization} />}
      <Section title="Algorithm">
        <Form form={form} readOnly={readOnly || organization.is_super_admin}>
          <Radio.Group label="Sign tokens with" {...form.getInputProps('signing_alg')}>
            <Stack gap="sm" mt="xs">
              <Radio value="RS256" label="RS256" description="Every library can verify it." />
              <Radio
                value="ES256"
                label="ES256"
                description="Smaller tokens, and quicker to sign."
              />
            </Stack>
          </Radio.Group>
        </Form>
      </Section>
    </>
  );
}

function Keys({ organization: { id, slug } }: { organization: Organization }): ReactNode {
  const params = { path: { orgId: id } };
  const keys = useApi('get', '/api/admin/organizations/{orgId}/keys', { params });
  const mayRotate = useOperator().may('key:rotate', { organizationId: id });
  const rotation = (revoke_previous: boolean) => () =>
    api.POST('/api/admin/organizations/{orgId}/keys/rotate', { params, body: { revoke_previous } });

  const rotate = (): void =>
    confirmAction({
      title: 'Rotate the signing key?',
      body: 'The next key starts signing. Tokens that are already issued stay valid.',
      confirm: 'Rotate',
      danger: false,
      run: rotation(false),
      success: 'Key rotated',
    });
  const revoke = (): void =>
    confirmAction({
      title: 'Revoke the signing keys?',
      body: 'This is for a key that has leaked. Every token signed so far stops working.',
      confirm: 'Revoke and rotate',
      typeToConfirm: slug,
      run: rotation(true),
      success: 'Keys revoked',
    });
  return (
    <Section
      title="Signing keys"
      description="The next key is published before it signs, and a retired one until its tokens expire."
      flush
      actions={
        mayRotate && (
          <>
            <Button variant="default" onClick={revoke}>
              Revoke
            </Button>
            <Button variant="default" onClick={rotate}>
              Rotate
            </Button>
          </>
        )
      }
    >
      <Loaded query={keys}>
        {({ data }) => (
          <Table
            label="Keys"
            rows={data}
            empty={
              <EmptyState icon={KeyRound} title="No keys yet">
                They are made when the first token is signed.
              </EmptyState>
            }
            columns={[
              { title: 'Key ID', cell: ({ kid }) => <Copyable label="key ID">{kid}</Copyable> },
              { title: 'Algorithm', cell: ({ algorithm }) => algorithm },
              { title: 'Status', cell: ({ status }) => <Status value={status} /> },
              { title: 'Created', cell: ({ created_at }) => <Time value={created_at} /> },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
