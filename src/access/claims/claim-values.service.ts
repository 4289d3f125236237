import { Injectable } from '@nestjs/common';
import { Any } from 'typeorm';
import { EventsService, type EventType } from '../../core/events/index.js';
import type { Actor } from '../../core/routing/index.js';
import type { AppContext } from '../../core/tenancy/index.js';
import {
  type Findings,
  type User,
  type UserHook,
  UserHooks,
  userNotFound,
  UsersService,
} from '../../identity/users/index.js';
import type { Sql, Transaction } from '../../platform/index.js';
import { isServed } from '../authorization/index.js';
import { claimEvent } from './claim-definitions.service.js';
import { assertFits, assertWithinSize, claimNotFound, claimValueNotFound } from './claim-rules.js';
import type { HeldClaim } from './claim.dto.js';
import { ClaimDefinition, ClaimValue, valuesTag } from './claim.entity.js';

interface CredentialContext {
  appContext: AppContext;
  user: User;
  definition: ClaimDefinition;
}

/** What users have for their claims. A value may be personal, so the audit log gets only its name. */
@Injectable()
export class ClaimValuesService implements UserHook {
  constructor(
    private readonly users: UsersService,
    private readonly events: EventsService,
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

  async set(
    tx: Transaction,
    actor: Actor,
    context: CredentialContext,
    value: unknown,
  ): Promise<HeldClaim> {
    const { appContext, user, definition } = context;
    assertFits(definition, value);
    // Keeps the size limit exact, and makes an erasure either come first or take this value too.
    await this.users.lock(tx, user.organizationId, user.id);
    if (!(await isServed(tx, appContext, user.organizationId))) throw userNotFound();
    const written = await tx.execute(
      `INSERT INTO claim_values (user_id, claim_id, value)
       SELECT $1, id, $3 FROM claim_definitions WHERE id = $2 FOR KEY SHARE
       ON CONFLICT (user_id, claim_id) DO UPDATE SET value = excluded.value`,
      [user.id, definition.id, JSON.stringify(value)],
    );
    if (!written) throw claimNotFound();
    assertWithinSize(byName(await this.list(tx, user.id, appContext.application.id)));
    await this.announce(tx, actor, 'claim.value.set', context);
    return { userId: user.id, definition, value };
  }

  async remove(tx: Transaction, actor: Actor, context: CredentialContext): Promise<void> {
    const key = { userId: context.user.id, claimId: context.definition.id };
    if (!(await tx.manager.delete(ClaimValue, key)).affected) throw claimValueNotFound();
    await this.announce(tx, actor, 'claim.value.removed', context);
  }

  async erase(tx: Transaction, user: User): Promise<void> {
    await tx.manager.delete(ClaimValue, { userId: user.id });
    tx.invalidate(valuesTag(user.id));
  }

  async survey(sql: Sql, { id }: User): Promise<Findings> {
    return { counts: { claims: await sql.manager.countBy(ClaimValue, { userId: id }) } };
  }

  private announce(
    tx: Transaction,
    actor: Actor,
    type: EventType,
    context: CredentialContext,
  ): Promise<void> {
    const { id: userId, organizationId } = context.user;
    tx.invalidate(valuesTag(userId));
    const event = claimEvent(type, context.appContext, context.definition);
    return this.events.record(tx, actor, { ...event, organizationId, userId });
  }
}

export function byName(held: HeldClaim[]): Record<string, unknown> {
  return Object.fromEntries(held.map(({ definition, value }) => [definition.name, value]));
}
