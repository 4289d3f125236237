import { Box, Button, Text, Textarea, TextInput } from '@mantine/core';
import { Mail } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, type Schemas, useApi } from '../../api/index.js';
import {
  Breakable,
  confirmAction,
  EmptyState,
  Form,
  KEEP_PAGE,
  Muted,
  openDialog,
  PagedTable,
  Time,
  useApiForm,
  useListState,
} from '../../ui/index.js';
import { TENANT } from '../access/tenant.js';
import { Actor } from '../audit/actor.js';
import { useMay } from '../common/application.js';
import { Named } from '../common/cells.js';
import { AddButton, ToolbarEnd } from '../common/fields.js';
import { useUserEmail } from '../common/names.js';
import { RolesInput } from './roles-input.js';
import { labelOfRole, useUsableRoles, type WorkspaceProps } from './workspace.js';

const INVITATIONS = `${TENANT}/invitations`;

type Invitation = Schemas['InvitationView' | 'WorkspaceInvitationView'];

export function Invitations(props: WorkspaceProps): ReactNode {
  const { home, workspace } = props;
  const { app } = home;
  const mayInvite = useMay(app)('user:invite');
  const list = useListState();
  const path = { applicationId: app.id };
  const { page, per_page } = list.query;
  const query = { page, per_page, workspace_id: workspace.id };
  const invitations = useApi('get', INVITATIONS, { params: { path, query } }, KEEP_PAGE);
  const usable = useUsableRoles(app.id, workspace.id);

  const offerOf = ({ roles }: Invitation): ReactNode => {
    const labels = roles.map(({ role_id }) => {
      const role = usable?.find(({ id }) => id === role_id);
      return role ? labelOfRole(role) : 'A deleted role';
    });
    return usable && <Box miw="8rem">{labels.join(', ') || <Muted>No role</Muted>}</Box>;
  };
  const invite = (): void =>
    openDialog(`Invite to ${workspace.name}`, (close) => (
      <NewInvitation {...props} close={close} />
    ));
  const withdraw = ({ id: invitationId, email }: Invitation): void =>
    confirmAction({
      title: 'Withdraw the invitation?',
      body: `The link sent to ${email} stops working.`,
      confirm: 'Withdraw',
      run: () =>
        api.DELETE(`${INVITATIONS}/{invitationId}`, {
          params: { path: { ...path, invitationId } },
        }),
      success: 'Invitation withdrawn',
    });
  return (
    <PagedTable
      label="Invitations"
      query={invitations}
      list={list}
      toolbar={
        <>
          <Text c="dimmed">Sent through {app.name}, and not yet accepted.</Text>
          <ToolbarEnd>
            {mayInvite && home.mayWrite && <AddButton onClick={invite}>Invite</AddButton>}
          </ToolbarEnd>
        </>
      }
      empty={<EmptyState icon={Mail} title="No open invitations" />}
      columns={[
        {
          title: 'Invitee',
          cell: ({ email }) => (
            <Named>
              <Breakable>{email}</Breakable>
            </Named>
          ),
        },
        { title: 'Offers', cell: offerOf },
        {
          title: 'Sent by',
          cell: (invitation) => <Sender appId={app.id} invitation={invitation} />,
        },
        { title: 'Expires', cell: ({ expires_at }) => <Time value={expires_at} /> },
        {
          title: 'Actions',
          quiet: true,
          hidden: !mayInvite,
          cell: (invitation) => (
            <Button size="xs" variant="default" onClick={() => withdraw(invitation)}>
              Withdraw
            </Button>
          ),
        },
      ]}
    />
  );
}

function Sender({ appId, invitation }: { appId: string; invitation: Invitation }): ReactNode {
  const { inviter_id: id, inviter_name: name } = invitation;
  const email = useUserEmail(id);
  return (
    <Box miw="10rem">
      <Actor entry={{ actor_id: id, application_id: appId, user_id: null, acting_user_id: null }} />
      {name && name !== email && (
        <Text size="xs" c="dimmed">
          As {name}
        </Text>
      )}
    </Box>
  );
}

function NewInvitation({ close, ...props }: WorkspaceProps & { close: () => void }): ReactNode {
  const form = useApiForm({
    initialValues: { email: '', roles: [] as string[], message: '' },
    run: ({ email, roles, message }) =>
      api.POST(INVITATIONS, {
        params: { path: { applicationId: props.home.app.id } },
        body: {
          email,
          workspace_id: props.workspace.id,
          roles: roles.map((role_id) => ({ role_id })),
          message: message || null,
        },
      }),
    success: 'Invitation sent',
    onDone: close,
  });
  return (
    <Form form={form} submit="Send invitation" onCancel={close}>
      <TextInput
        label="Email"
        required
        autoComplete="off"
        data-autofocus
        {...form.getInputProps('email')}
      />
      <RolesInput {...props} by="id" {...form.getInputProps('roles')} />
      <Textarea
        label="Personal message"
        rows={2}
        maxLength={500}
        {...form.getInputProps('message')}
      />
    </Form>
  );
}
