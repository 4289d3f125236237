import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { demand, type OperatorCaller, type OperatorRights } from '../../core/routing/index.js';
import type { AppContext } from '../../core/tenancy/index.js';
import { User, userNotFound } from '../../identity/users/index.js';
import { Database, isUuid } from '../../platform/index.js';
import { ClaimDefinitionsService } from './claim-definitions.service.js';
import { claimValueNotFound } from './claim-rules.js';
import { ClaimValuesService } from './claim-values.service.js';
import type { HeldClaim } from './claim.dto.js';

export interface ValuePath {
  claimId: string;
  userId: string;
}

/**
 * The application believes its claims, and the value is the user's data. So it takes the right over
 * both: a customer's operator cannot give their own users the vendor's `plan`.
 */
export function demandRightToClaimValues(
  rights: OperatorRights,
  appContext: AppContext,
  organizationId: string,
  permission: 'user:read' | 'user:update' = 'user:update',
): void {
  demand(rights, permission, appContext.ids);
  demand(rights, permission, { organizationId });
}

/** Claim values as an operator reads and writes them. */
@Injectable()
export class OperatorClaimValuesService {
  constructor(
    private readonly database: Database,
    private readonly definitions: ClaimDefinitionsService,
    private readonly values: ClaimValuesService,
  ) {}

  async list(caller: OperatorCaller, appContext: AppContext, userId: string): Promise<HeldClaim[]> {
    const user = await this.userFor(caller, appContext, userId, 'user:read');
    return this.values.list(this.database, user.id, appContext.application.id);
  }

  async get(caller: OperatorCaller, appContext: AppContext, path: ValuePath): Promise<HeldClaim> {
    const { id } = await this.definitions.get(appContext.application.id, path.claimId);
    const all = await this.list(caller, appContext, path.userId);
    const held = all.find(({ definition }) => definition.id === id);
    if (!held) throw claimValueNotFound();
    return held;
  }

  async set(
    caller: OperatorCaller,
    appContext: AppContext,
    path: ValuePath,
    value: unknown,
  ): Promise<HeldClaim> {
    const definition = await this.definitions.get(appContext.application.id, path.claimId);
    const user = await this.userFor(caller, appContext, path.userId, 'user:update');
    return this.database.transaction((tx) =>
      this.values.set(tx, caller, { appContext, user, definition }, value),
    );
  }

  async remove(caller: OperatorCaller, appContext: AppContext, path: ValuePath): Promise<void> {
    const definition = await this.definitions.get(appContext.application.id, path.claimId);
    const user = await this.userFor(caller, appContext, path.userId, 'user:update');
    await this.database.transaction((tx) =>
      this.values.remove(tx, caller, { appContext, user, definition }),
    );
  }

  private async userFor(
    { rights }: OperatorCaller,
    appContext: AppContext,
    id: string,
    permission: 'user:read' | 'user:update',
  ): Promise<User> {
    const user =
      isUuid(id) && (await this.database.manager.findOneBy(User, { id, deletedAt: IsNull() }));
    if (!user || !rights.sees({ organizationId: user.organizationId })) throw userNotFound();
    demandRightToClaimValues(rights, appContext, user.organizationId, permission);
    return user;
  }
}
