import { Injectable } from '@nestjs/common';
import { Any, IsNull, MoreThan } from 'typeorm';
import { Session, SessionsService } from '../../../authentication/sessions/index.js';
import { type DomainEvent, EventsService, type EventType } from '../../../core/events/index.js';
import { SYSTEM } from '../../../core/routing/index.js';
import { RelyingPartiesService, RelyingParty } from '../../../identity/clients/index.js';
import { User } from '../../../identity/users/index.js';
import {
  Database,
  isUuid,
  OutboxService,
  type Topic,
  Transaction,
} from '../../../platform/index.js';
import { ClientAccessService } from '../protocol/client-access.service.js';

const USERS_AT_ONCE = 500;

/** After one of these, the user whom it names may no longer open a client. */
const OF_ONE_USER = new Set<EventType>([
  'attribute.deleted',
  'attribute.set',
  'group.member_removed',
  'role.removed',
  'team.member_removed',
]);

/** After one of these, that may be so for any user. */
const OF_ANY_USER = new Set<EventType>([
  'client.updated',
  'group.deleted',
  'group.role_removed',
  'permission.deleted',
  'policy.created',
  'policy.updated',
  'role.deleted',
  'role.updated',
  'team.deleted',
  'team.role_removed',
]);

const IS_GUARDED = '(required_permission IS NOT NULL OR allowed_groups IS NOT NULL)';
const IS_LIVE = 'revoked_at IS NULL AND sessions.expires_at > now()';

const GRANTS_OF_USERS = `
  SELECT DISTINCT client_id AS "clientId", user_id AS "userId"
  FROM sessions JOIN clients ON clients.id = client_id
  WHERE user_id = ANY ($1) AND ${IS_LIVE} AND ${IS_GUARDED}`;

const CLIENTS_CONCERNED = `
  SELECT id AS "clientId" FROM clients
  WHERE (id = ANY ($1) OR application_id = ANY ($2) OR organization_id = ANY ($3)
      OR application_id = ANY (ARRAY(SELECT id FROM applications WHERE organization_id = ANY ($3))))
    AND ${IS_GUARDED} AND EXISTS (SELECT FROM sessions WHERE client_id = clients.id AND ${IS_LIVE})`;

/** The grants of one user at a client, or else those of every user from an id on. */
type Review = { clientId: string; userId?: string; after?: string };

/**
 * Ends the grants of a user whom a client would no longer let in, which sends its back-channel
 * logout. A refresh asks for itself, so this decides only how soon the client hears of it.
 */
@Injectable()
export class LostAccessService implements Topic<Review> {
  readonly name: string = 'review-grants';
  readonly retryDelaysSeconds: readonly number[] = [5, 30, 300];

  constructor(
    private readonly database: Database,
    private readonly outbox: OutboxService,
    private readonly parties: RelyingPartiesService,
    private readonly clientAccess: ClientAccessService,
    private readonly sessions: SessionsService,
    events: EventsService,
  ) {
    outbox.register(this);
    events.subscribeInBatches((tx, occurrences) =>
      this.notice(
        tx,
        occurrences.map(({ event }) => event),
      ),
    );
  }

  async endGrants({ client }: RelyingParty, { id: userId }: User): Promise<void> {
    const live = {
      clientId: client.id,
      userId,
      revokedAt: IsNull(),
      expiresAt: MoreThan(new Date()),
    };
    for (const grant of await this.database.manager.findBy(Session, live))
      await this.sessions.end(SYSTEM, grant, 'access_lost');
  }

  async handle({ clientId, userId, after }: Review): Promise<void> {
    const party = await this.parties.findById(clientId);
    // All are refused while it is out of service, and their grants wait for its return.
    if (!party?.isActive || party.organization.status !== 'active') return;
    const ids = userId ? [userId] : await this.holdersOf(clientId, after);
    for (const user of await this.database.manager.findBy(User, { id: Any(ids) })) {
      if (!(await this.clientAccess.permits(party, user))) await this.endGrants(party, user);
    }
    if (ids.length === USERS_AT_ONCE)
      await this.database.transaction((tx) => this.enqueue(tx, [{ clientId, after: ids.at(-1) }]));
  }

  private async notice(tx: Transaction, events: DomainEvent[]): Promise<void> {
    const users = events.flatMap(({ type, userId }) =>
      OF_ONE_USER.has(type) && isUuid(userId) ? userId : [],
    );
    if (users.length > 0) await this.enqueue(tx, await tx.rows<Review>(GRANTS_OF_USERS, [users]));

    const [clients, applications, organizations]: [unknown[], unknown[], unknown[]] = [[], [], []];
    for (const event of events.filter(mayConcernAnyUser)) {
      if (event.type === 'client.updated') clients.push(event.data?.id);
      else if (/^(group|workspace)\./.test(event.type)) organizations.push(event.organizationId);
      else applications.push(event.applicationId);
    }
    const concerned = [clients, applications, organizations];
    if (concerned.some(({ length }) => length > 0))
      await this.enqueue(tx, await tx.rows<Review>(CLIENTS_CONCERNED, concerned));
  }

  private async holdersOf(clientId: string, after?: string): Promise<string[]> {
    const rows = await this.database.rows<{ id: string }>(
      `SELECT DISTINCT user_id AS id FROM sessions
       WHERE client_id = $1 AND ${IS_LIVE} AND ($2::uuid IS NULL OR user_id > $2)
       ORDER BY 1 LIMIT ${USERS_AT_ONCE}`,
      [clientId, after],
    );
    return rows.map(({ id }) => id);
  }

  private enqueue(tx: Transaction, reviews: Review[]): Promise<void> {
    return this.outbox.addAll(
      tx,
      this,
      reviews.map((payload) => ({ payload, lane: payload.clientId, userId: payload.userId })),
    );
  }
}

/** A customer's own roles and teams open no client, so no customer can set off a review of all users. */
function mayConcernAnyUser({ type, workspaceId, data }: DomainEvent): boolean {
  if (type === 'workspace.updated') return data?.status === 'suspended';
  return OF_ANY_USER.has(type) && (!workspaceId || type === 'group.deleted');
}
