import { Scope, WorkspaceFilter, WorkspaceId } from '../../access/authorization/index.js';
import { ClaimValueField } from '../../access/claims/index.js';
import type { WorkspaceInvitation } from '../../authentication/sign-in/index.js';
import { LOCALE } from '../../core/tenancy/index.js';
import {
  Choice,
  Email,
  Flag,
  Id,
  Input,
  Integer,
  Name,
  NestedList,
  OperatorPageQuery,
  PageQuery,
  Text,
  Time,
  WebUrl,
} from '../../platform/index.js';
import type { Invitation } from './invitation.entity.js';

const OPTIONAL = { optional: true, nullable: true };
const OFFERED = { ...OPTIONAL, max: 50 };

function Message(): PropertyDecorator {
  return Text({
    ...OPTIONAL,
    max: 500,
    trim: true,
    description: 'Plain text, quoted in the mail.',
  });
}

class ScopedRole {
  @Id() role_id!: string;
  @Scope() scope?: string | null;
}

export class CreateInvitationInput {
  @Email() email!: string;
  @WorkspaceId('Accepting makes them a member. The roles are then held at its scope.')
  workspace_id?: string | null;
  @NestedList(ScopedRole, OFFERED) roles?: ScopedRole[] | null;
  @Message() message?: string | null;
  @Name(OPTIONAL) inviter_name?: string | null;
  @WebUrl({ ...OPTIONAL, description: 'Within `allowed_redirect_urls`.' })
  redirect_url?: string | null;
}

export class InvitationListQuery extends PageQuery {
  @WorkspaceFilter() workspace_id?: string;
  @Scope({ nullable: false, description: 'Only those that offer a role in this scope.' })
  scope?: string;
}

class CommonInvitationView {
  @Id() id!: string;
  @Text() email!: string;
  @Id({ description: 'The user, operator or key that sent it.' }) inviter_id!: string;
  @Text({ nullable: true }) inviter_name!: string | null;
  @NestedList(ScopedRole) roles!: ScopedRole[];
  @Time() expires_at!: Date;
  @Time() created_at!: Date;
}

export class InvitationView extends CommonInvitationView {
  @Id() user_id!: string;
  @Id({ nullable: true, description: 'Always null.' }) workspace_id!: null;
}

/** Only a request that names a workspace gets one of these. */
export class WorkspaceInvitationView extends CommonInvitationView {
  @Id({ nullable: true, description: 'Always null: it goes to an address.' }) user_id!: null;
  @Id() workspace_id!: string;
}

export type AnyInvitationView = InvitationView | WorkspaceInvitationView;

export function invitationView(invitation: Invitation): AnyInvitationView {
  const { workspaceId, userId } = invitation;
  return {
    id: invitation.id,
    ...(workspaceId
      ? { user_id: null, workspace_id: workspaceId }
      : { user_id: userId as string, workspace_id: null }),
    email: invitation.email,
    inviter_id: invitation.inviterId,
    inviter_name: invitation.inviterName,
    roles: invitation.offer.roles.map(({ roleId, scope }) => ({ role_id: roleId, scope })),
    expires_at: invitation.expiresAt,
    created_at: invitation.createdAt,
  };
}

export class ReceivedInvitationView {
  @Id() id!: string;
  @Id() workspace_id!: string;
  @Text() workspace_name!: string;
  @Text({ nullable: true }) inviter_name!: string | null;
  @Time() expires_at!: Date;
}

export function receivedInvitationView(invitation: WorkspaceInvitation): ReceivedInvitationView {
  const { id, workspaceId, workspaceName, inviterName, expiresAt } = invitation;
  return {
    id,
    workspace_id: workspaceId,
    workspace_name: workspaceName,
    inviter_name: inviterName,
    expires_at: expiresAt,
  };
}

@Input({ strict: true })
export class PreviewInvitationInput {
  @Email() email!: string;
  @Name({ ...OPTIONAL, description: "For the mail's greeting, and a new user's name." })
  displayName?: string | null;
  @Message() personalMessage?: string | null;
  @Text({ ...OPTIONAL, format: LOCALE, example: 'en' }) locale?: string | null;
}

class OfferedRoleInput {
  @Id() applicationId!: string;
  @Id() roleId!: string;
  @Scope() scope?: string | null;
}

class OfferedClaimInput {
  @Id() applicationId!: string;
  @Id() claimDefinitionId!: string;
  @ClaimValueField() value!: unknown;
}

@Input({ strict: true })
export class InviteUserInput extends PreviewInvitationInput {
  @NestedList(OfferedRoleInput, OFFERED) roles?: OfferedRoleInput[] | null;
  @NestedList(OfferedClaimInput, OFFERED) claims?: OfferedClaimInput[] | null;
  @WebUrl({
    ...OPTIONAL,
    description: "Where it leads: within one of the organization's `invitation-destinations`.",
  })
  redirectUrl?: string | null;
}

export class InvitedUserView {
  @Id() userId!: string;
  @Text() email!: string;
  @Flag({ description: 'Whether the address had no account before.' }) created!: boolean;
  @Flag({ description: 'The mail is queued.' }) invitationSent!: boolean;
  @Time() expiresAt!: Date;
}

export class InvitationPreviewView {
  @Text() subject!: string;
  @Text() html!: string;
  @Text() text!: string;
}

export class DestinationView {
  @Text() name!: string;
  @Text() url!: string;
}

const STATUSES = ['pending', 'expired'] as const;
type Status = (typeof STATUSES)[number];

export class OperatorInvitationQuery extends OperatorPageQuery {
  @Choice(STATUSES, { optional: true }) status?: Status;
  @Id({ optional: true }) user_id?: string;
}

class OfferedRoleView {
  @Id() role_id!: string;
  @Text({ nullable: true, description: 'Null once the role is deleted.' }) name!: string | null;
  @Text({ nullable: true }) display_name!: string | null;
  @Id() application_id!: string;
  @Text({ nullable: true }) application_name!: string | null;
  @Text({ nullable: true }) scope!: string | null;
}

export class OperatorInvitationView {
  @Id() id!: string;
  @Id({ description: 'An `invited` user is deleted soon after their last invitation expires.' })
  user_id!: string;
  @Text() email!: string;
  @Choice(STATUSES) status!: Status;
  @Id({ nullable: true, description: 'The application that sent it, if no operator did.' })
  application_id!: string | null;
  @Text({ nullable: true }) inviter_name!: string | null;
  @NestedList(OfferedRoleView) roles!: OfferedRoleView[];
  @Integer() claim_count!: number;
  @Text({ nullable: true }) redirect_url!: string | null;
  @Time() expires_at!: Date;
  @Time() created_at!: Date;
}
