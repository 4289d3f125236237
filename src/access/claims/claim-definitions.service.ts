import { Injectable } from '@nestjs/common';
import { type DomainEvent, EventsService, type EventType } from '../../core/events/index.js';
import type { Actor } from '../../core/routing/index.js';
import type { AppContext } from '../../core/tenancy/index.js';
import {
  alreadyExists,
  Database,
  invalidField,
  isUuid,
  onDuplicate,
  type Sql,
  type Transaction,
  withoutUndefined,
} from '../../platform/index.js';
import { claimNotFound, MAX_CLAIMS_PER_APPLICATION } from './claim-rules.js';
import type { CreateClaimInput, UpdateClaimInput } from './claim.dto.js';
import { ClaimDefinition, definitionsTag } from './claim.entity.js';

@Injectable()
export class ClaimDefinitionsService {
  constructor(
    private readonly database: Database,
    private readonly events: EventsService,
  ) {}

  list(applicationId: string, sql: Sql = this.database): Promise<ClaimDefinition[]> {
    return sql.manager.find(ClaimDefinition, { where: { applicationId }, order: { name: 'ASC' } });
  }

  async get(applicationId: string, id: string, sql: Sql = this.database): Promise<ClaimDefinition> {
    const found =
      isUuid(id) && (await sql.manager.findOneBy(ClaimDefinition, { id, applicationId }));
    if (!found) throw claimNotFound();
    return found;
  }

  create(actor: Actor, appContext: AppContext, input: CreateClaimInput): Promise<ClaimDefinition> {
    return this.database.transaction((tx) => this.insert(tx, actor, appContext, input));
  }

  async insert(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    input: CreateClaimInput,
  ): Promise<ClaimDefinition> {
    const { applicationId } = appContext.ids;
    const { claim_name: name, claim_type: type } = input;
    await tx.lock(definitionsTag(applicationId));
    const definition = await tx
      .insert(ClaimDefinition, { applicationId, name, type, ...columnsFrom(input) })
      .catch(onDuplicate(() => alreadyExists({ message: `The claim "${name}" exists already.` })));
    const count = await tx.manager.countBy(ClaimDefinition, { applicationId });
    if (count > MAX_CLAIMS_PER_APPLICATION) {
      const limit = `the limit is ${MAX_CLAIMS_PER_APPLICATION} claims per application`;
      throw invalidField('claim_name', `is one too many: ${limit}`);
    }
    await this.announce(tx, actor, claimEvent('claim.created', appContext, definition));
    return definition;
  }

  update(
    actor: Actor,
    appContext: AppContext,
    id: string,
    input: UpdateClaimInput,
  ): Promise<ClaimDefinition> {
    return this.database.transaction((tx) => this.change(tx, actor, appContext, id, input));
  }

  async change(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    id: string,
    input: UpdateClaimInput,
  ): Promise<ClaimDefinition> {
    const current = await this.lock(tx, appContext, id);
    const definition = await tx.update(ClaimDefinition, current, columnsFrom(input));
    await this.announce(tx, actor, claimEvent('claim.updated', appContext, definition, input));
    return definition;
  }

  /** Its values go with it. */
  delete(actor: Actor, appContext: AppContext, id: string): Promise<void> {
    return this.database.transaction(async (tx) => {
      const definition = await this.lock(tx, appContext, id);
      await tx.manager.delete(ClaimDefinition, { id: definition.id });
      await this.announce(tx, actor, claimEvent('claim.deleted', appContext, definition));
    });
  }

  private async lock(tx: Transaction, { ids }: AppContext, id: string): Promise<ClaimDefinition> {
    await tx.lock(definitionsTag(ids.applicationId));
    return this.get(ids.applicationId, id, tx);
  }

  private announce(tx: Transaction, actor: Actor, event: ClaimEvent): Promise<void> {
    tx.invalidate(definitionsTag(event.applicationId));
    return this.events.record(tx, actor, event);
  }
}

type ClaimEvent = DomainEvent & { applicationId: string };

export function claimEvent(
  type: EventType,
  { ids }: AppContext,
  { id, name }: ClaimDefinition,
  more: object = {},
): ClaimEvent {
  return { type, ...ids, data: { ...more, claim_id: id, claim_name: name } };
}

function columnsFrom(input: UpdateClaimInput): Partial<ClaimDefinition> {
  return withoutUndefined({
    description: input.description,
    inIdToken: input.include_in_id_token,
    inAccessToken: input.include_in_access_token,
    inUserinfo: input.include_in_userinfo,
  });
}
