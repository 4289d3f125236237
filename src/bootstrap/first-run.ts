import { Injectable } from '@nestjs/common';
import { OPERATOR_ROLES, Roles } from '../authorization/index.js';
import { CLI_CLIENT, CLI_CLIENT_ID, Client, Clients } from '../clients/index.js';
import { Database, SYSTEM, type Transaction } from '../platform/index.js';
import {
  ADMIN_ORGANIZATION_SLUG,
  Application,
  Applications,
  BUILT_IN_APPLICATION_SLUG,
  Organization,
  Organizations,
  Tenant,
} from '../tenancy/index.js';

/** What every deployment starts with. Nodes that start together create it once. */
@Injectable()
export class FirstRun {
  constructor(
    private readonly database: Database,
    private readonly organizations: Organizations,
    private readonly applications: Applications,
    private readonly roles: Roles,
    private readonly clients: Clients,
  ) {}

  ensure(): Promise<void> {
    return this.database.transaction(async (tx) => {
      await tx.lock('first-run');
      const tenant = (await findBuiltIn(tx)) ?? (await this.createTenants(tx));
      if (await tx.manager.existsBy(Client, { publicId: CLI_CLIENT_ID })) return;
      const offer = { tenant, organization: tenant.organization };
      await this.clients.insert(tx, SYSTEM, offer, CLI_CLIENT, { publicId: CLI_CLIENT_ID });
    });
  }

  /** @returns the built-in application */
  private async createTenants(tx: Transaction): Promise<Tenant> {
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

async function findBuiltIn({ manager }: Transaction): Promise<Tenant | null> {
  const application = await manager.findOneBy(Application, { slug: BUILT_IN_APPLICATION_SLUG });
  const home = await manager.findOneBy(Organization, { slug: ADMIN_ORGANIZATION_SLUG });
  return application && home && new Tenant(application, home);
}
