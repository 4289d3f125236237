import { Injectable } from '@nestjs/common';
import { OPERATOR_ROLES, Roles } from '../authorization/index.js';
import { Database, SYSTEM } from '../platform/index.js';
import {
  ADMIN_ORGANIZATION_SLUG,
  Applications,
  BUILT_IN_APPLICATION_SLUG,
  Organization,
  Organizations,
} from '../tenancy/index.js';

/** What every deployment starts with. Nodes that start together create it once. */
@Injectable()
export class FirstRun {
  constructor(
    private readonly database: Database,
    private readonly organizations: Organizations,
    private readonly applications: Applications,
    private readonly roles: Roles,
  ) {}

  ensure(): Promise<void> {
    return this.database.transaction(async (tx) => {
      await tx.lock('first-run');
      if (await tx.manager.existsBy(Organization, { slug: ADMIN_ORGANIZATION_SLUG })) return;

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
    });
  }
}
