import {
  alert,
  button,
  cardPage,
  choice,
  form,
  type FormTarget,
  link,
  type Page,
  type PageContext,
  withFields,
} from '../../../authentication/pages/index.js';
import type { WorkspaceChoices } from '../authorize/workspace-choice.service.js';
import { translator } from './texts.js';

/** Posts `workspace_id`, or the `invitation_id` of one to join. */
export interface ChooseWorkspaceProps extends WorkspaceChoices {
  form: FormTarget;
  clientName: string;
  email: string;
  switchAccountUrl: string;
  redirectUri: string;
  /** What `workspace_id` is for someone who joins none. */
  none: string;
  /** The one that they chose could not be accepted. */
  isInvitationGone?: boolean;
}

export function chooseWorkspacePage(context: PageContext, props: ChooseWorkspaceProps): Page {
  const t = translator(context.locale);
  const workspaces = props.workspaces.map(({ id, name, slug }) =>
    choice({ name: 'workspace_id', value: id, icon: 'building', title: name, description: slug }),
  );
  const invitations = props.invitations.map(
    ({ id, workspaceName: workspace, inviterName: inviter }) =>
      choice({
        name: 'invitation_id',
        value: id,
        icon: 'mail',
        title: t('workspace.join', { workspace }),
        description: inviter ? t('workspace.invitedBy', { inviter }) : t('workspace.invited'),
      }),
  );
  return cardPage(
    { ...context, redirectUris: [props.redirectUri] },
    {
      title: t('workspace.title'),
      lead: t('workspace.lead', { client: props.clientName }),
      email: props.email,
      body: [
        props.isInvitationGone && alert('error', t('workspace.invitationGone')),
        workspaces.length + invitations.length > 0 && form(props.form, workspaces, invitations),
        workspaces.length === 0 &&
          form(
            withFields(props.form, { workspace_id: props.none }),
            button(t('workspace.none'), { variant: 'secondary' }),
          ),
      ],
      footer: link(t('access.switchAccount'), props.switchAccountUrl),
    },
  );
}
