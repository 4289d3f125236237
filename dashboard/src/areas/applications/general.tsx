import { ColorInput, SimpleGrid, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Schemas } from '../../api/index.js';
import { blanksToNull, Copyable, Facts, Form, Section, Time, useApiForm } from '../../ui/index.js';
import { type Application, type ApplicationProps, useMay } from '../common/application.js';
import { OrganizationName } from '../common/names.js';

export function updateApplication(
  app: Application,
  body: Schemas['UpdateApplicationInput'],
): Promise<unknown> {
  return api.PUT('/api/admin/applications/{appId}', { params: { path: { appId: app.id } }, body });
}

export function General({ app }: ApplicationProps): ReactNode {
  const readOnly = !useMay(app)('app:update');
  const form = useApiForm({
    initialValues: { name: app.name, description: app.description ?? '' },
    run: ({ name, description }) =>
      updateApplication(app, { name, description: description || null }),
    success: 'Application saved',
  });
  const apiUrl = new URL(`/api/v1/applications/${app.id}`, app.issuer).href;
  return (
    <>
      <Section title="Connect" description="What your code needs to reach this application.">
        <Facts>
          {{
            'Application id': <Copyable label="application id">{app.id}</Copyable>,
            'API address': <Copyable label="API address">{apiUrl}</Copyable>,
            Issuer: <Copyable label="issuer">{app.issuer}</Copyable>,
            Slug: app.slug,
            Organization: <OrganizationName id={app.organization_id} />,
            Created: <Time value={app.created_at} />,
          }}
        </Facts>
      </Section>
      <Section title="Details">
        <Form form={form} readOnly={readOnly}>
          <TextInput label="Name" required {...form.getInputProps('name')} />
          <Textarea label="Description" {...form.getInputProps('description')} />
        </Form>
      </Section>
      <Branding app={app} readOnly={readOnly} />
    </>
  );
}

function Branding({ app, readOnly }: ApplicationProps & { readOnly: boolean }): ReactNode {
  const stored = app.settings.branding;
  const branding = {
    company_name: stored?.company_name ?? '',
    logo_url: stored?.logo_url ?? '',
    favicon_url: stored?.favicon_url ?? '',
    primary_color: stored?.primary_color ?? '',
    background: stored?.background ?? '',
  };
  const form = useApiForm({
    initialValues: { settings: { branding } },
    run: ({ settings }) =>
      updateApplication(app, { settings: { branding: blanksToNull(settings.branding) } }),
    success: 'Branding saved',
  });
  const input = (name: keyof typeof branding): object =>
    form.getInputProps(`settings.branding.${name}`);
  return (
    <Section title="Branding" description="An empty field follows the organization's branding.">
      <Form form={form} readOnly={readOnly}>
        <TextInput label="Company name" {...input('company_name')} />
        <SimpleGrid cols={{ base: 1, sm: 2 }}>
          <TextInput label="Logo URL" {...input('logo_url')} />
          <TextInput label="Favicon URL" {...input('favicon_url')} />
          <ColorInput label="Primary color" withEyeDropper={false} {...input('primary_color')} />
          <ColorInput label="Background" withEyeDropper={false} {...input('background')} />
        </SimpleGrid>
      </Form>
    </Section>
  );
}
