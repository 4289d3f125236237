import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan } from 'typeorm';
import {
  ApiPermissionsService,
  assertWithinLimit,
  getWorkspace,
  keyCovers,
  WorkspaceTurnsService,
} from '../../access/authorization/index.js';
import { emailDomainNotAllowed, isAllowedAddress } from '../../authentication/sign-in/index.js';
import { EventsService } from '../../core/events/index.js';
import type { Caller } from '../../core/routing/index.js';
import {
  type AppContext,
  assertOpen,
  ConfigurationService,
  invalidTransition,
  type Organization,
  TenancyService,
} from '../../core/tenancy/index.js';
import { User, UsersService } from '../../identity/users/index.js';
import {
  Database,
  forbidden,
  hashToken,
  randomToken,
  type RateLimit,
  type Throttle,
  type Transaction,
} from '../../platform/index.js';
import { InvitationDestinationsService } from './invitation-destinations.service.js';
import { invitationEvent } from './invitation-event.js';
import { type Draft, InvitationMailService } from './invitation-mail.service.js';
import { InvitationOffersService } from './invitation-offers.service.js';
import { beginInviting } from './invitation-senders.service.js';
import type { InvitationPreviewView } from './invitation.dto.js';
import { Invitation, type InvitationOffer, type OfferedRole } from './invitation.entity.js';
import { invitationNotFound } from './invitation.errors.js';
import { PendingInvitationsService } from './pending-invitations.service.js';

/** Counted for each address, so that nobody can flood a mailbox with words of their own. */
const LIMIT: RateLimit = { name: 'invitation', limit: 20, window_seconds: 3600 };

/** Anyone who signs up may be a workspace's admin, and must not get to send mail without end. */
const LIMIT_OF_A_MEMBER: RateLimit = {
  name: 'member_invitation',
  limit: 200,
  window_seconds: 3600,
};

export interface InvitationRequest {
  organization: Organization;
  /** The application whose API was called; null on the operator API. */
  appContext: AppContext | null;
  email: string;
  displayName?: string | null;
  inviterName?: string | null;
  message?: string | null;
  locale?: string | null;
  redirectUrl?: string | null;
  /** The one invitation that it takes the place of. */
  replaces?: string;
}

export interface Invited {
  invitation: Invitation;
  /** Whether the account was made for it. */
  created: boolean;
}

/** Makes invitations, for operators and for the tenant API alike. */
@Injectable()
export class InvitationsService {
  constructor(
    private readonly database: Database,
    private readonly configuration: ConfigurationService,
    private readonly tenancy: TenancyService,
    private readonly destinations: InvitationDestinationsService,
    private readonly users: UsersService,
    private readonly apiPermissions: ApiPermissionsService,
    private readonly turns: WorkspaceTurnsService,
    private readonly pending: PendingInvitationsService,
    private readonly offers: InvitationOffersService,
    private readonly mail: InvitationMailService,
    private readonly events: EventsService,
  ) {}

  async invite(
    caller: Caller,
    throttle: Throttle,
    request: InvitationRequest,
    wanted: InvitationOffer,
  ): Promise<Invited> {
    const { organization, appContext, email, redirectUrl, replaces } = request;
    if (caller.kind === 'anonymous') throw forbidden();
    await this.destinations.assertAllowed(request, redirectUrl);
    const offer = await this.offers.authorize(caller, organization, wanted);
    const prepared = await this.offers.prepare(caller.id, offer);
    await throttle.spend(LIMIT, `${organization.id}:${email}`);
    const draft = await this.draft(caller, request);

    return this.database.transaction(async (tx) => {
      const { user, created } = await this.invitee(tx, caller, request);
      await prepared.rehearse(tx, user);
      if (!replaces) await this.voidEarlier(tx, user, appContext, offer);
      else if (!(await tx.execute('DELETE FROM invitations WHERE id = $1', [replaces])))
        throw invitationNotFound();
      const invitation = await this.send(tx, caller, request, draft, { userId: user.id, offer });
      return { invitation, created };
    });
  }

  /** It makes no account, and its reply is the same whether or not the address has one. */
  async inviteToWorkspace(
    caller: Caller,
    throttle: Throttle,
    request: InvitationRequest & { appContext: AppContext },
    workspaceId: string,
    wanted: OfferedRole[],
  ): Promise<Invitation> {
    const { organization, appContext, email } = request;
    const byMember = caller.kind === 'user' && caller.workspaceId !== undefined;
    await this.destinations.assertAllowed(request, request.redirectUrl);
    if (byMember && !isAllowedAddress(organization, email)) throw emailDomainNotAllowed();
    const workspace = await getWorkspace(this.database, organization.id, workspaceId);
    const offer = await this.offers.within(workspace, wanted);
    if (byMember) await throttle.spend(LIMIT_OF_A_MEMBER, caller.id);
    // Apart from others', or any customer could use up what an address may be sent.
    await throttle.spend(LIMIT, `${byMember ? workspace.id : organization.id}:${email}`);
    const writer = {
      caller,
      appContext,
      held: await this.apiPermissions.heldBy(caller, appContext),
    };
    // A member signs with their own name.
    const draft = await this.draft(caller, byMember ? { ...request, inviterName: null } : request);

    return this.turns.transaction(organization.id, workspaceId, async (tx) => {
      await beginInviting(tx, writer, { workspaceId, offer });
      const earlier = await tx.manager.findBy(Invitation, {
        workspaceId,
        email,
        applicationId: appContext.application.id,
      });
      await this.pending.endAll(tx, caller, earlier);
      const waiting = await tx.manager.countBy(Invitation, {
        workspaceId,
        expiresAt: MoreThan(new Date()),
      });
      assertWithinLimit('pending invitations per workspace', waiting + 1);
      const terms = { workspaceId, offer, sentAs: byMember ? 'member' : 'staff' } as const;
      return this.send(tx, caller, request, { ...draft, workspaceName: workspace.name }, terms);
    });
  }

  /** The same offer under a new link, in the caller's name and within the caller's own rights. */
  async resend(
    caller: Caller,
    throttle: Throttle,
    organization: Organization,
    earlier: Invitation,
  ): Promise<Invited> {
    const { id, applicationId, userId, email, locale, offer } = earlier;
    const appContext = (applicationId && (await this.tenancy.application(applicationId))) || null;
    assertOpen(organization, appContext?.application);
    // Also one who was deleted when the invitation expired, and is now made anew.
    const invitee = await this.database.manager.findOneBy(User, { id: userId as string });
    const origin = { organization, appContext };
    const request = {
      ...origin,
      email,
      locale,
      displayName: invitee?.displayName,
      redirectUrl: await this.destinations.ifAllowed(origin, earlier.redirectUrl),
      replaces: id,
    };
    return this.invite(caller, throttle, request, offer);
  }

  async preview(caller: Caller, request: InvitationRequest): Promise<InvitationPreviewView> {
    return this.mail.preview(await this.draft(caller, request));
  }

  private async send(
    tx: Transaction,
    caller: Caller,
    request: InvitationRequest,
    draft: Draft,
    terms: Partial<Invitation>,
  ): Promise<Invitation> {
    const { organization, appContext, email, redirectUrl, replaces } = request;
    const token = randomToken();
    const invitation = await tx.insert(Invitation, {
      ...terms,
      tokenHash: hashToken(token),
      organizationId: organization.id,
      applicationId: appContext?.application.id,
      email,
      inviterId: caller.id as string,
      inviterName: draft.inviterName,
      locale: draft.locale,
      redirectUrl,
      expiresAt: new Date(Date.now() + 1000 * draft.lifetimeSeconds),
    });
    await this.events.record(
      tx,
      caller,
      invitationEvent('user.invited', invitation, replaces ? { replaces } : {}),
    );
    await this.mail.queue(tx, draft, { id: terms.userId ?? undefined, email }, token);
    return invitation;
  }

  private async draft(caller: Caller, request: InvitationRequest): Promise<Draft> {
    const { organization, appContext, email } = request;
    const invitee = await this.users.findByEmail(organization.id, email);
    return {
      from: { organization, appContext },
      inviteeName: request.displayName ?? null,
      inviterName: request.inviterName ?? (await this.nameOf(caller)),
      message: request.message ?? null,
      locale: request.locale ?? invitee?.locale ?? null,
      lifetimeSeconds: (await this.configuration.current()).invitation_ttl,
    };
  }

  /** An API key is nobody, and has no name unless it acts for a user whom it may read. */
  private async nameOf(caller: Caller): Promise<string | null> {
    if (caller.kind === 'api-key' && !keyCovers(caller.permissions, 'accounts:read')) return null;
    const id = caller.actingUserId ?? caller.id;
    const user = id && (await this.database.manager.findOneBy(User, { id, deletedAt: IsNull() }));
    return user ? (user.displayName ?? user.email) : null;
  }

  private async invitee(
    tx: Transaction,
    caller: Caller,
    { organization, appContext, email, displayName, locale }: InvitationRequest,
  ): Promise<{ user: User; created: boolean }> {
    // Two first invitations of one address have no row to queue on.
    await tx.lock(`invitee:${organization.id}:${email}`);
    const known = await this.users.lockByEmail(tx, organization.id, email);
    if (known?.status === 'archived')
      throw invalidTransition({ message: 'This user is archived, and could never accept.' });
    if (known) return { user: known, created: false };
    const values = { organizationId: organization.id, email, name: displayName, locale };
    const user = await this.users.insert(
      tx,
      caller,
      { ...values, status: 'invited' },
      appContext?.application.id,
    );
    return { user, created: true };
  }

  /** An application may invite one person to several of its scopes, each with its own link. */
  private async voidEarlier(
    tx: Transaction,
    user: User,
    appContext: AppContext | null,
    offer: InvitationOffer,
  ): Promise<void> {
    const isReplaced = (earlier: Invitation): boolean =>
      !appContext ||
      (earlier.applicationId === appContext.application.id &&
        scopesOf(earlier.offer) === scopesOf(offer));
    const earlier = await tx.manager.findBy(Invitation, { userId: user.id, workspaceId: IsNull() });
    await tx.execute('DELETE FROM invitations WHERE id = ANY ($1)', [
      earlier.filter(isReplaced).map(({ id }) => id),
    ]);
  }
}

/** Comparable whatever the roles' order. An offer of no role counts as an unscoped one. */
function scopesOf({ roles }: InvitationOffer): string {
  const scopes = roles.length > 0 ? roles.map(({ scope }) => scope) : [null];
  return JSON.stringify([...new Set(scopes)].sort());
}
