import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Events } from '../events/index.js';
import {
  type Actor,
  type Cache,
  Caches,
  Database,
  hashToken,
  Housekeeping,
  type Tagged,
  type Transaction,
} from '../platform/index.js';
import { User, UserHooks, userTag } from '../users/index.js';
import { Session, type SessionKind, sessionTag } from './session.entity.js';

const MAX_USER_AGENT_LENGTH = 512;

export type NewSession = Pick<
  Session,
  'kind' | 'applicationId' | 'method' | 'amr' | 'rememberMe' | 'expiresAt'
> &
  Partial<Session>;

@Injectable()
export class Sessions {
  private readonly cache: Cache<Session>;

  constructor(
    private readonly database: Database,
    private readonly events: Events,
    caches: Caches,
    hooks: UserHooks,
    housekeeping: Housekeeping,
  ) {
    this.cache = caches.create({ max: 50_000 });
    hooks.register({
      revoke: (tx, user, { keepSessionId }) => this.endAll(tx, user, keepSessionId),
    });
    housekeeping.expire('sessions', `expires_at < now() - interval '1 day'`);
  }

  /** For the sign-in service alone: nothing else may let a user in. */
  open(tx: Transaction, actor: Actor, user: User, terms: NewSession): Promise<Session> {
    return tx.insert(Session, {
      userId: user.id,
      organizationId: user.organizationId,
      ipAddress: actor.ip,
      userAgent: actor.userAgent?.slice(0, MAX_USER_AGENT_LENGTH),
      authenticatedAt: new Date(),
      ...terms,
    });
  }

  /**
   * The same user signed in again: the session keeps its id, and so all that hangs on it.
   * @returns nothing if it has ended meanwhile
   */
  async renew(tx: Transaction, { id }: Session, terms: NewSession): Promise<Session | null> {
    const changes = { ...terms, authenticatedAt: new Date(), lastUsedAt: new Date() };
    await tx.manager.update(Session, { id, revokedAt: IsNull() }, changes);
    tx.invalidate(sessionTag(id));
    return tx.manager.findOneBy(Session, { id, revokedAt: IsNull() });
  }

  /** The session, if it has not ended and its user is active. */
  async live(id: string): Promise<Session | undefined> {
    const session = await this.cache.get(id, () => this.load({ id }));
    return session?.isLive ? session : undefined;
  }

  /** A cookie of one kind never stands in for another, nor one organization's for another's. */
  async liveByCookie(
    cookie: string,
    kind: SessionKind,
    organizationId: string,
  ): Promise<Session | undefined> {
    const cookieHash = hashToken(cookie);
    const session = await this.cache.get(cookieHash, () => this.load({ cookieHash }));
    const fits = session?.kind === kind && session.organizationId === organizationId;
    return fits && session.isLive ? session : undefined;
  }

  /** @param reason for the audit log, such as `logout` */
  end(actor: Actor, session: Session, reason: string): Promise<void> {
    const { id, organizationId, applicationId, userId } = session;
    return this.database.transaction(async (tx) => {
      const { affected } = await tx.manager.update(
        Session,
        { id, revokedAt: IsNull() },
        { revokedAt: new Date() },
      );
      if (!affected) return;
      tx.invalidate(sessionTag(id));
      const data = { session_id: id, reason };
      await this.events.record(tx, actor, {
        type: 'session.ended',
        organizationId,
        applicationId,
        userId,
        data,
      });
    });
  }

  private endAll(tx: Transaction, user: User, keepSessionId?: string): Promise<number> {
    return tx.execute(
      `UPDATE sessions SET revoked_at = now()
       WHERE user_id = $1 AND revoked_at IS NULL AND id IS DISTINCT FROM $2`,
      [user.id, keepSessionId],
    );
  }

  private async load(
    where: { id: string } | { cookieHash: string },
  ): Promise<Tagged<Session> | undefined> {
    const value = await this.database.manager
      .createQueryBuilder(Session, 'session')
      .innerJoin(User, 'owner', `owner.id = session.userId AND owner.status = 'active'`)
      .where(where)
      .getOne();
    return value ? { value, tags: [sessionTag(value.id), userTag(value.userId)] } : undefined;
  }
}
