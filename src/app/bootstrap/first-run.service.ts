import { Injectable } from '@nestjs/common';
import { OPERATOR_ROLES, RolesService } from '../../access/authorization/index.js';
import { SYSTEM } from '../../core/routing/index.js';
import {
  ADMIN_ORGANIZATION_SLUG,
  AppContext,
  Application,
  ApplicationsService,
  BUILT_IN_APPLICATION_SLUG,
  Organization,
  OrganizationsService,
} from '../../core/tenancy/index.js';
import { CLI_CLIENT, CLI_CLIENT_ID, Client, ClientsService } from '../../identity/clients/index.js';
import { Database, type Transaction } from '../../platform/index.js';

/** What every deployment starts with. Nodes that start together create it once. */
@Injectable()
export class FirstRunService {
  constructor(
    private readonly database: Database,
    private readonly organizations: OrganizationsService,
    private readonly applications: ApplicationsService,
    private readonly roles: RolesService,
    private readonly clients: ClientsService,
  ) {}

  ensure(): Promise<void> {
    return this.database.transaction(async (tx) => {
      await tx.lock('first-run');
      const appContext = (await findBuiltIn(tx)) ?? (await this.createTenants(tx));
      if (await tx.manager.existsBy(Client, { publicId: CLI_CLIENT_ID })) return;
      const owners = { appContext, organization: appContext.organization };
      await this.clients.insert(tx, SYSTEM, owners, CLI_CLIENT, { publicId: CLI_CLIENT_ID });
    });
  }

  /** @returns the built-in application */
  private async createTenants(tx: Transaction): Promise<AppContext> {
    const admins = await this.organizations.insert(tx, SYSTEM, {
      name: 'Doorwell',
      slug: ADMIN_ORGANIZATION_SLUG,
      signing_alg: 'ES256',
    });
    const builtIn = await this.applications.insert(tx, SYSTEM, admins, {
      name: 'Doorwell',
      slug: BUILT_IN_APPLICATION_SLUG,
    });
    for (const role of OPERATOR_ROLES) {
      await this.roles.insert(tx, SYSTEM, builtIn, { ...role, is_system_role: true });
    }

    const names = { name: 'Default', slug: 'default' };
    const home = await this.organizations.insert(tx, SYSTEM, {
      ...names,
      registration_enabled: true,
    });
    await this.applications.insert(tx, SYSTEM, home, names);
    return builtIn;
  }
}

async function findBuiltIn({ manager }: Transaction): Promise<AppContext | null> {
  const application = await manager.findOneBy(Application, { slug: BUILT_IN_APPLICATION_SLUG });
  const home = await manager.findOneBy(Organization, { slug: ADMIN_ORGANIZATION_SLUG });
  return application && home && new AppContext(application, home);
}
