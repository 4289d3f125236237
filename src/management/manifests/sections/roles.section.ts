import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import {
  newRoleFrom,
  OperatorCreateRoleInput,
  operatorRoleView,
  Role,
  roleChangesFrom,
  RolesService,
} from '../../../access/authorization/index.js';
import { Flag, resourceProtected, type Sql } from '../../../platform/index.js';
import type { Owners } from '../exports/owners.js';
import type { ImportRun } from '../import-run.js';
import { differences, fieldsFor, type Plan, type Section, SlugOf } from './section.js';

export class RoleItem extends OperatorCreateRoleInput {
  @SlugOf('its application') application_slug!: string;
  @Flag({ optional: true, description: 'After this import it can never be edited.' })
  is_system?: boolean;
}

@Injectable()
export class RoleSection implements Section<RoleItem> {
  readonly array = 'roles';
  readonly type = 'role';
  readonly item = RoleItem;

  constructor(private readonly roles: RolesService) {}

  async plan(run: ImportRun, item: RoleItem): Promise<Plan> {
    const { tx, caller } = run;
    const { application_slug: parent, ...fields } = item;
    const values = newRoleFrom(item);
    const appContext = await run.application(parent);
    run.demandToCompare(['app:read', 'app:update'], appContext);
    const label = { slug: values.name, parent };
    const current = await tx.manager.findOneBy(Role, {
      applicationId: appContext.application.id,
      name: values.name,
    });
    const write = async (): Promise<void> => {
      run.demand('app:update', appContext);
      if (current) assertEditable(current);
      const role = current
        ? await this.roles.change(tx, caller, appContext, current.id, roleChangesFrom(item))
        : await this.roles.insert(tx, caller, appContext, values);
      // Not before its mapping has given it its permissions.
      if (item.is_system) run.finishing.push(() => this.roles.markAsSystem(tx, role));
    };
    if (!current) return { ...label, create: write };
    return { ...label, differences: differences(fields, operatorRoleView(current)), update: write };
  }

  async export(sql: Sql, owners: Owners): Promise<RoleItem[]> {
    const roles = await configuredRoles(sql, owners);
    return roles.map((role) => ({
      ...fieldsFor(RoleItem, operatorRoleView(role)),
      ...owners.linkOf(role),
    }));
  }
}

export function assertEditable({ isSystem }: Role): void {
  if (isSystem) throw resourceProtected({ message: 'A system role cannot be changed.' });
}

/** All but customers' own, and the operator roles that every server starts with. */
export async function configuredRoles(sql: Sql, owners: Owners): Promise<Role[]> {
  const roles = await sql.manager.find(Role, {
    where: { workspaceId: IsNull() },
    order: { name: 'ASC' },
  });
  return roles.filter(
    ({ isSystem, applicationId }) =>
      !isSystem || !owners.application(applicationId).application.isBuiltIn,
  );
}
