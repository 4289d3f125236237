import { Injectable } from '@nestjs/common';
import { EventsService } from '../../core/events/index.js';
import { type Actor, SYSTEM } from '../../core/routing/index.js';
import { ConfigurationService, type Organization } from '../../core/tenancy/index.js';
import { Database, HousekeepingService, Secrets, type Transaction } from '../../platform/index.js';
import { generateKey, type NewKey } from './key-material.js';
import { SigningKey, signingKeysTag } from './signing-key.entity.js';

/** Making an RSA key takes a while, so a backlog is spread over several rounds. */
const MAX_ROTATIONS_PER_ROUND = 50;

/**
 * A key is published as `next` for a whole period before it signs, and stays published after it
 * has retired. So a relying party's copy of the JWKS holds every key that it can meet.
 */
@Injectable()
export class KeyRotationService {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly configuration: ConfigurationService,
    private readonly events: EventsService,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.add('signing key rotation', () => this.rotateDue());
    housekeeping.add('retired signing keys', () => this.dropRetired());
  }

  /** Gives an organization its first keys of the algorithm that it has chosen. */
  async start({ id: organizationId, signingAlg: algorithm }: Organization): Promise<void> {
    const active = await generateKey(this.secrets, organizationId, algorithm);
    const next = await generateKey(this.secrets, organizationId, algorithm);
    await this.withKeys(organizationId, async (tx) => {
      if (await tx.manager.existsBy(SigningKey, { organizationId, algorithm, status: 'active' }))
        return;
      await tx.manager.delete(SigningKey, { organizationId, status: 'next' });
      await tx.insert(SigningKey, { ...active, status: 'next' });
      await this.advance(tx, next);
      const data = { kid: active.id, algorithm };
      await this.events.record(tx, SYSTEM, { type: 'key.created', organizationId, data });
    });
  }

  /**
   * @param revokePrevious unpublishes every key that has signed, which voids their tokens
   * @returns the new active key
   */
  async rotate(
    actor: Actor,
    organization: Organization,
    revokePrevious: boolean,
  ): Promise<SigningKey> {
    const { id: organizationId, signingAlg } = organization;
    const next = await generateKey(this.secrets, organizationId, signingAlg);
    return this.withKeys(organizationId, async (tx) => {
      const active = await this.advance(tx, next);
      if (revokePrevious)
        await tx.manager.delete(SigningKey, { organizationId, status: 'retired' });
      await this.recordRotation(tx, actor, active, revokePrevious);
      return active;
    });
  }

  /** The `next` key was made when the active one began to sign, so its age tells who is due. */
  private async rotateDue(): Promise<void> {
    const { signing_key_rotation_days: days } = await this.configuration.current();
    if (days === 0) return;
    const due = await this.database.manager
      .createQueryBuilder(SigningKey, 'key')
      .where(`key.status = 'next' AND key.createdAt < now() - make_interval(days => :days)`, {
        days,
      })
      .orderBy('key.createdAt')
      .limit(MAX_ROTATIONS_PER_ROUND)
      .getMany();
    for (const { id, organizationId, algorithm } of due) {
      const next = await generateKey(this.secrets, organizationId, algorithm);
      await this.withKeys(organizationId, async (tx) => {
        // Every node runs this chore, and only the first may act on what they all found.
        if (!(await tx.manager.existsBy(SigningKey, { id, status: 'next' }))) return;
        await this.recordRotation(tx, SYSTEM, await this.advance(tx, next), false);
      });
    }
  }

  /** An ID token comes back as a logout hint for as long as its session lasts, expired or not. */
  private async dropRetired(): Promise<void> {
    const ttl = await this.configuration.current();
    const seconds = Math.max(
      ttl.access_token_ttl,
      ttl.id_token_ttl,
      ttl.session_ttl,
      ttl.remember_me_ttl,
    );
    await this.database.transaction(async (tx) => {
      const dropped = await tx.rows<{ organization_id: string }>(
        `DELETE FROM signing_keys WHERE retired_at < now() - make_interval(secs => $1)
         RETURNING organization_id`,
        [seconds],
      );
      for (const row of dropped) tx.invalidate(signingKeysTag(row.organization_id));
    });
  }

  /** Moves each key on by one status. @returns the one that signs now */
  private async advance(tx: Transaction, next: NewKey): Promise<SigningKey> {
    const { organizationId } = next;
    await tx.manager.update(
      SigningKey,
      { organizationId, status: 'active' },
      { status: 'retired', retiredAt: new Date() },
    );
    await tx.manager.update(SigningKey, { organizationId, status: 'next' }, { status: 'active' });
    await tx.insert(SigningKey, { ...next, status: 'next' });
    tx.invalidate(signingKeysTag(organizationId));
    return tx.manager.findOneByOrFail(SigningKey, { organizationId, status: 'active' });
  }

  private recordRotation(
    tx: Transaction,
    actor: Actor,
    { id, organizationId, algorithm }: SigningKey,
    revokedPrevious: boolean,
  ): Promise<void> {
    const data = { kid: id, algorithm, revoke_previous: revokedPrevious };
    return this.events.record(tx, actor, { type: 'key.rotated', organizationId, data });
  }

  private withKeys<T>(organizationId: string, work: (tx: Transaction) => Promise<T>): Promise<T> {
    return this.database.transaction(async (tx) => {
      await tx.lock(signingKeysTag(organizationId));
      return work(tx);
    });
  }
}
