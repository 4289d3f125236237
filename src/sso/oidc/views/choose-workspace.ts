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
  withTellingSlugs,
} from '../../../authentication/pages/index.js';
import type { KeysUnder } from '../../../core/locales/index.js';
import type { WorkspaceChoices } from '../authorize/workspace-choice.service.js';
import { translator } from './texts.js';

export type ChoiceProblem = KeysUnder<'oidc', 'workspace.problem'>;

/** Posts `workspace_id`, or the `invitation_id` of one to join. */
export interface ChooseWorkspaceProps extends WorkspaceChoices {
  form: FormTarget;
  clientName: string;
  email: string;
  switchAccountUrl: string;
  redirectUri: string;
  /** What `workspace_id` is for someone who joins none. */
  none: string;
  /** Why their last answer did not count. */
  problem?: ChoiceProblem;
}

export function chooseWorkspacePage(context: PageContext, props: ChooseWorkspaceProps): Page {
  const t = translator(context.locale);
  const workspaces = withTellingSlugs(props.workspaces).map(({ id, name, slug }) =>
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
  const hasChoices = workspaces.length + invitations.length > 0;
  return cardPage(
    { ...context, redirectUris: [props.redirectUri] },
    {
      title: t(hasChoices ? 'workspace.title' : 'workspace.titleNone'),
      lead: hasChoices ? t('workspace.lead', { client: props.clientName }) : undefined,
      email: props.email,
      body: [
        props.problem && alert('error', t(`workspace.problem.${props.problem}`)),
        hasChoices && form(props.form, workspaces, invitations),
        workspaces.length === 0 &&
          form(
            withFields(props.form, { workspace_id: props.none }),
            button(t('workspace.none'), { variant: hasChoices ? 'secondary' : 'primary' }),
          ),
      ],
      footer: link(t('access.switchAccount'), props.switchAccountUrl),
    },
  );
}
