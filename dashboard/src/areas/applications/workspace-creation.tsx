import type { ReactNode } from 'react';
import { useOperator } from '../../api/index.js';
import { Form, Section, useEditForm } from '../../ui/index.js';
import { RoleSelect } from '../access/role-select.js';
import { type ApplicationProps, useMay } from '../common/application.js';
import { storedApplication, updateApplication } from './general.js';

/** The setting hands a role to anyone who signs up, so it takes these over the whole organization. */
const TO_CHOOSE = ['app:update', 'user:update', 'role:assign'];

export function WorkspaceCreation({ app }: ApplicationProps): ReactNode {
  const operator = useOperator();
  const organizationId = app.organization_id;
  const mayUpdate = useMay(app)('app:update');
  const mayChoose = TO_CHOOSE.every((permission) => operator.may(permission, { organizationId }));
  const form = useEditForm({
    stored: storedApplication(app),
    valuesOf: ({ settings }) => ({
      workspace_creator_role: settings.workspace_creator_role ?? null,
    }),
    run: (settings) => updateApplication(app, { settings }),
    success: 'Settings saved',
  });
  if (organizationId === operator.deployment.admin_organization_id) return null;
  // Turning it off takes no more than any other setting.
  const mayEdit = mayUpdate && (mayChoose || Boolean(app.settings.workspace_creator_role));
  return (
    <Section title="Workspaces">
      <Form form={form} readOnly={!mayEdit}>
        <RoleSelect
          appId={app.id}
          by="slug"
          label="Role of a workspace’s creator"
          description="With one, any signed-in user may create a workspace, and gets this role in it."
          placeholder="None: users cannot create workspaces"
          clearable={mayEdit}
          clearButtonProps={{ 'aria-label': 'Clear the creator’s role' }}
          {...(!mayChoose && { dropdownOpened: false, searchable: false })}
          {...form.getInputProps('workspace_creator_role')}
        />
      </Form>
    </Section>
  );
}
