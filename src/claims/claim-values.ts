import { Injectable } from '@nestjs/common';
import { Any } from 'typeorm';
import { isServed } from '../authorization/index.js';
import { Events } from '../events/index.js';
import type { Actor, Sql, Transaction } from '../platform/index.js';
import type { Tenant } from '../tenancy/index.js';
import { type User, type UserHook, UserHooks, userNotFound, Users } from '../users/index.js';
import { claimEvent } from './claim-definitions.js';
import { assertFits, assertWithinSize, claimNotFound, claimValueNotFound } from './claim-rules.js';
import type { HeldClaim } from './claim.dto.js';
import { ClaimDefinition, ClaimValue, valuesTag } from './claim.entity.js';

interface Place {
  tenant: Tenant;
  user: User;
  definition: ClaimDefinition;
}

/** What users have for their claims. A value may be personal, so the audit log gets only its name. */
@Injectable()
export class ClaimValues implements UserHook {
  constructor(
    private readonly users: Users,
    private readonly events: Events,
    hooks: UserHooks,
  ) {
    hooks.register(this);
  }

  /** @param applicationId absent: in every application */
  async list(sql: Sql, userId: string, applicationId?: string): Promise<HeldClaim[]> {
    const rows = await sql.manager.findBy(ClaimValue, { userId });
    if (rows.length === 0) return [];
    const values = new Map(rows.map(({ claimId, value }) => [claimId, value]));
    const definitions = await sql.manager.find(ClaimDefinition, {
      where: { id: Any([...values.keys()]), ...(applicationId && { applicationId }) },
      order: { name: 'ASC' },
    });
    return definitions.map((definition) => ({
      userId,
      definition,
      value: values.get(definition.id),
    }));
  }

  async set(tx: Transaction, actor: Actor, place: Place, value: unknown): Promise<HeldClaim> {
    const { tenant, user, definition } = place;
    assertFits(definition, value);
    // Keeps the size limit exact, and makes an erasure either come first or take this value too.
    await this.users.lock(tx, user.organizationId, user.id);
    if (!(await isServed(tx, tenant, user.organizationId))) throw userNotFound();
    const written = await tx.execute(
      `INSERT INTO claim_values (user_id, claim_id, value)
       SELECT $1, id, $3 FROM claim_definitions WHERE id = $2 FOR KEY SHARE
       ON CONFLICT (user_id, claim_id) DO UPDATE SET value = excluded.value`,
      [user.id, definition.id, JSON.stringify(value)],
    );
    if (!written) throw claimNotFound();
    assertWithinSize(byName(await this.list(tx, user.id, tenant.application.id)));
    await this.announce(tx, actor, 'claim.value.set', place);
    return { userId: user.id, definition, value };
  }

  async remove(tx: Transaction, actor: Actor, place: Place): Promise<void> {
    const key = { userId: place.user.id, claimId: place.definition.id };
    if (!(await tx.manager.delete(ClaimValue, key)).affected) throw claimValueNotFound();
    await this.announce(tx, actor, 'claim.value.removed', place);
  }

  async erase(tx: Transaction, user: User): Promise<void> {
    await tx.manager.delete(ClaimValue, { userId: user.id });
    tx.invalidate(valuesTag(user.id));
  }

  private announce(tx: Transaction, actor: Actor, type: string, place: Place): Promise<void> {
    const { id: userId, organizationId } = place.user;
    tx.invalidate(valuesTag(userId));
    const event = claimEvent(type, place.tenant, place.definition);
    return this.events.record(tx, actor, { ...event, organizationId, userId });
  }
}

export function byName(held: HeldClaim[]): Record<string, unknown> {
  return Object.fromEntries(held.map(({ definition, value }) => [definition.name, value]));
}
