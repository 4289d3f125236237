import { Injectable } from '@nestjs/common';
import {
  ApiPermissionsService,
  assertMayConfer,
  AssignmentsService,
  getRole,
  permittedScope,
  roleNotFound,
  Workspace,
} from '../../access/authorization/index.js';
import {
  ClaimDefinitionsService,
  ClaimValuesService,
  demandRightToClaimValues,
} from '../../access/claims/index.js';
import type { Actor, Caller } from '../../core/routing/index.js';
import {
  type AppContext,
  applicationNotFound,
  type Organization,
  TenancyService,
} from '../../core/tenancy/index.js';
import type { User } from '../../identity/users/index.js';
import {
  ApiError,
  Database,
  forbidden,
  invalidField,
  notFound,
  type Transaction,
} from '../../platform/index.js';
import type { InvitationOffer, OfferedClaim, OfferedRole } from './invitation.entity.js';

/** An offer's applications by id, looked up before the transaction. */
type Applications = ReadonlyMap<string, AppContext>;

export interface PreparedOffer {
  /** Grants and rolls back, so that the rules which will apply on acceptance can refuse now. */
  rehearse(tx: Transaction, user: User): Promise<void>;
  /** @returns the ids of the roles and claims that can no longer be granted */
  grant(tx: Transaction, user: User): Promise<string[]>;
}

/** The roles and claims that come with an invitation. */
@Injectable()
export class InvitationOffersService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly apiPermissions: ApiPermissionsService,
    private readonly assignments: AssignmentsService,
    private readonly definitions: ClaimDefinitionsService,
    private readonly values: ClaimValuesService,
  ) {}

  /**
   * Inviting hands out nothing beyond the caller's own rights.
   * @returns the offer, with the scopes that its roles must have
   */
  async authorize(
    caller: Caller,
    organization: Organization,
    offer: InvitationOffer,
  ): Promise<InvitationOffer> {
    const applications = await this.applicationsOf(offer);
    const roles: OfferedRole[] = [];
    for (const offered of offer.roles) {
      const role = await getRole(this.database, offered.applicationId, offered.roleId);
      const appContext = applicationOf(applications, offered);
      if (caller.kind === 'operator') {
        const terms = { appContext, role, organizationId: organization.id, scope: offered.scope };
        roles.push({
          ...offered,
          scope: await permittedScope(this.database, caller.rights, terms),
        });
      } else {
        await assertMayConfer(
          this.database,
          appContext,
          await this.apiPermissions.heldBy(caller, appContext),
          [offered],
        );
        roles.push(offered);
      }
    }
    for (const claim of offer.claims) {
      if (caller.kind !== 'operator') throw forbidden();
      demandRightToClaimValues(caller.rights, applicationOf(applications, claim), organization.id);
    }
    return { ...offer, roles };
  }

  /** A workspace's invitation offers roles at its scope alone. Who may offer them is judged under its lock. */
  async within({ id, scope }: Workspace, wanted: OfferedRole[]): Promise<InvitationOffer> {
    for (const offered of wanted) {
      const { workspaceId } = await getRole(this.database, offered.applicationId, offered.roleId);
      if (workspaceId && workspaceId !== id) throw roleNotFound();
      if (offered.scope && offered.scope !== scope)
        throw invalidField('roles', `must be in the workspace's scope, ${scope}`);
    }
    return { roles: wanted.map((offered) => ({ ...offered, scope })), claims: [] };
  }

  /** Call it before the transaction. @param inviterId whom the audit log names for each grant */
  async prepare(inviterId: string, offer: InvitationOffer): Promise<PreparedOffer> {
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
    appContext: AppContext,
    user: User,
    offered: OfferedRole,
  ): Promise<void> {
    const role = await getRole(tx, offered.applicationId, offered.roleId, 'pessimistic_read');
    await this.assignments.insert(tx, actor, appContext, user.id, role, { scope: offered.scope });
  }

  private async setClaim(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    user: User,
    { applicationId, claimDefinitionId, value }: OfferedClaim,
  ): Promise<void> {
    const definition = await this.definitions.get(applicationId, claimDefinitionId, tx);
    await this.values.set(tx, actor, { appContext, user, definition }, value);
  }

  private async applicationsOf({ roles, claims }: InvitationOffer): Promise<Applications> {
    const applications = new Map<string, AppContext>();
    for (const { applicationId } of [...roles, ...claims]) {
      const appContext = await this.tenancy.application(applicationId);
      if (appContext) applications.set(applicationId, appContext);
    }
    return applications;
  }
}

function applicationOf(applications: Applications, item: { applicationId: string }): AppContext {
  const appContext = applications.get(item.applicationId);
  if (!appContext) throw applicationNotFound();
  return appContext;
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
