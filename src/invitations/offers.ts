import { Injectable } from '@nestjs/common';
import {
  ApiPowers,
  assertMayConfer,
  Assignments,
  getRole,
  permittedScope,
} from '../authorization/index.js';
import { ClaimDefinitions, ClaimValues, demandRightToClaimValues } from '../claims/index.js';
import {
  type Actor,
  ApiError,
  type Caller,
  Database,
  forbidden,
  notFound,
  type Transaction,
} from '../platform/index.js';
import { applicationNotFound, type Organization, type Tenant, Tenants } from '../tenancy/index.js';
import type { User } from '../users/index.js';
import type { Offer, OfferedClaim, OfferedRole } from './invitation.entity.js';

/** An offer's applications by id, looked up before the transaction. */
type Applications = ReadonlyMap<string, Tenant>;

export interface PreparedOffer {
  /** Grants and rolls back, so that the rules which will apply on acceptance can refuse now. */
  rehearse(tx: Transaction, user: User): Promise<void>;
  /** @returns the ids of the roles and claims that can no longer be granted */
  grant(tx: Transaction, user: User): Promise<string[]>;
}

/** The roles and claims that come with an invitation. */
@Injectable()
export class Offers {
  constructor(
    private readonly database: Database,
    private readonly tenants: Tenants,
    private readonly powers: ApiPowers,
    private readonly assignments: Assignments,
    private readonly definitions: ClaimDefinitions,
    private readonly values: ClaimValues,
  ) {}

  /**
   * Inviting hands out nothing beyond the caller's own rights.
   * @returns the offer, with the scopes that its roles must have
   */
  async authorize(caller: Caller, organization: Organization, offer: Offer): Promise<Offer> {
    const applications = await this.applicationsOf(offer);
    const roles: OfferedRole[] = [];
    for (const offered of offer.roles) {
      const role = await getRole(this.database, offered.applicationId, offered.roleId);
      const tenant = applicationOf(applications, offered);
      if (caller.kind === 'operator') {
        const terms = { tenant, role, organizationId: organization.id, scope: offered.scope };
        roles.push({
          ...offered,
          scope: await permittedScope(this.database, caller.rights, terms),
        });
      } else {
        await assertMayConfer(this.database, tenant, await this.powers.heldBy(caller, tenant), [
          offered,
        ]);
        roles.push(offered);
      }
    }
    for (const claim of offer.claims) {
      if (caller.kind !== 'operator') throw forbidden();
      demandRightToClaimValues(caller.rights, applicationOf(applications, claim), organization.id);
    }
    return { ...offer, roles };
  }

  /** Call it before the transaction. @param inviterId whom the audit log names for each grant */
  async prepare(inviterId: string, offer: Offer): Promise<PreparedOffer> {
    const applications = await this.applicationsOf(offer);
    const actor = { id: inviterId, ip: null, userAgent: null };
    const give = (tx: Transaction, user: User, item: OfferedRole | OfferedClaim): Promise<void> =>
      'roleId' in item
        ? this.assign(tx, actor, applicationOf(applications, item), user, item)
        : this.setClaim(tx, actor, applicationOf(applications, item), user, item);
    const items = [...offer.roles, ...offer.claims];

    return {
      async rehearse(tx, user) {
        await tx.execute('SAVEPOINT rehearsal');
        for (const item of items) {
          const refusal = await refusalOf(tx, () => give(tx, user, item));
          if (refusal?.code === 'USER_NOT_FOUND')
            throw notFound({ message: 'That application is not offered to this organization.' });
          if (refusal) throw refusal;
        }
        await tx.execute('ROLLBACK TO SAVEPOINT rehearsal');
      },
      async grant(tx, user) {
        const leftOut: string[] = [];
        for (const item of items) {
          if (await refusalOf(tx, () => give(tx, user, item)))
            leftOut.push('roleId' in item ? item.roleId : item.claimDefinitionId);
        }
        return leftOut;
      },
    };
  }

  private async assign(
    tx: Transaction,
    actor: Actor,
    tenant: Tenant,
    user: User,
    offered: OfferedRole,
  ): Promise<void> {
    const role = await getRole(tx, offered.applicationId, offered.roleId, 'pessimistic_read');
    await this.assignments.insert(tx, actor, tenant, user.id, role, { scope: offered.scope });
  }

  private async setClaim(
    tx: Transaction,
    actor: Actor,
    tenant: Tenant,
    user: User,
    { applicationId, claimDefinitionId, value }: OfferedClaim,
  ): Promise<void> {
    const definition = await this.definitions.get(applicationId, claimDefinitionId, tx);
    await this.values.set(tx, actor, { tenant, user, definition }, value);
  }

  private async applicationsOf({ roles, claims }: Offer): Promise<Applications> {
    const applications = new Map<string, Tenant>();
    for (const { applicationId } of [...roles, ...claims]) {
      const tenant = await this.tenants.application(applicationId);
      if (tenant) applications.set(applicationId, tenant);
    }
    return applications;
  }
}

function applicationOf(applications: Applications, item: { applicationId: string }): Tenant {
  const tenant = applications.get(item.applicationId);
  if (!tenant) throw applicationNotFound();
  return tenant;
}

/** Undoes a refused step alone. A role that the user has already is no refusal. */
async function refusalOf(
  tx: Transaction,
  step: () => Promise<void>,
): Promise<ApiError | undefined> {
  await tx.execute('SAVEPOINT step');
  try {
    await step();
    return undefined;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    await tx.execute('ROLLBACK TO SAVEPOINT step');
    return error.code === 'AUTHZ_ROLE_ALREADY_ASSIGNED' ? undefined : error;
  }
}
