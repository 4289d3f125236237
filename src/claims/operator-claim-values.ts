import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import {
  Database,
  demand,
  isUuid,
  type OperatorCaller,
  type OperatorRights,
} from '../platform/index.js';
import type { Tenant } from '../tenancy/index.js';
import { User, userNotFound } from '../users/index.js';
import { ClaimDefinitions } from './claim-definitions.js';
import { claimValueNotFound } from './claim-rules.js';
import { ClaimValues } from './claim-values.js';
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
  tenant: Tenant,
  organizationId: string,
  permission: 'user:read' | 'user:update' = 'user:update',
): void {
  demand(rights, permission, tenant.ids);
  demand(rights, permission, { organizationId });
}

/** Claim values as an operator reads and writes them. */
@Injectable()
export class OperatorClaimValues {
  constructor(
    private readonly database: Database,
    private readonly definitions: ClaimDefinitions,
    private readonly values: ClaimValues,
  ) {}

  async list(caller: OperatorCaller, tenant: Tenant, userId: string): Promise<HeldClaim[]> {
    const user = await this.userFor(caller, tenant, userId, 'user:read');
    return this.values.list(this.database, user.id, tenant.application.id);
  }

  async get(caller: OperatorCaller, tenant: Tenant, path: ValuePath): Promise<HeldClaim> {
    const { id } = await this.definitions.get(tenant.application.id, path.claimId);
    const all = await this.list(caller, tenant, path.userId);
    const held = all.find(({ definition }) => definition.id === id);
    if (!held) throw claimValueNotFound();
    return held;
  }

  async set(
    caller: OperatorCaller,
    tenant: Tenant,
    path: ValuePath,
    value: unknown,
  ): Promise<HeldClaim> {
    const definition = await this.definitions.get(tenant.application.id, path.claimId);
    const user = await this.userFor(caller, tenant, path.userId, 'user:update');
    return this.database.transaction((tx) =>
      this.values.set(tx, caller, { tenant, user, definition }, value),
    );
  }

  async remove(caller: OperatorCaller, tenant: Tenant, path: ValuePath): Promise<void> {
    const definition = await this.definitions.get(tenant.application.id, path.claimId);
    const user = await this.userFor(caller, tenant, path.userId, 'user:update');
    await this.database.transaction((tx) =>
      this.values.remove(tx, caller, { tenant, user, definition }),
    );
  }

  private async userFor(
    { rights }: OperatorCaller,
    tenant: Tenant,
    id: string,
    permission: 'user:read' | 'user:update',
  ): Promise<User> {
    const user =
      isUuid(id) && (await this.database.manager.findOneBy(User, { id, deletedAt: IsNull() }));
    if (!user || !rights.sees({ organizationId: user.organizationId })) throw userNotFound();
    demandRightToClaimValues(rights, tenant, user.organizationId, permission);
    return user;
  }
}
