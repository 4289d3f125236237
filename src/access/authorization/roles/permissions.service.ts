import { Injectable } from '@nestjs/common';
import {
  changedFields,
  type DomainEvent,
  EventsService,
  type EventType,
} from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import { type AppContext, resourceInUse } from '../../../core/tenancy/index.js';
import {
  alreadyExists,
  Database,
  onDuplicate,
  resourceProtected,
  type Transaction,
} from '../../../platform/index.js';
import { Policy } from '../policies/policy.entity.js';
import { assertOwnModule } from './modules.service.js';
import { getPermission } from './role-queries.js';
import { Permission, Role, RolePermission, roleTag } from './role.entity.js';
import { roleEvent } from './roles.service.js';

export type PermissionLabels = Partial<
  Pick<Permission, 'displayName' | 'description' | 'moduleId'>
>;
export type NewPermission = PermissionLabels & Pick<Permission, 'name'>;

/** Permissions by themselves. One that a role or a policy names is created along with that. */
@Injectable()
export class PermissionsService {
  constructor(
    private readonly database: Database,
    private readonly events: EventsService,
  ) {}

  list({ application }: AppContext): Promise<Permission[]> {
    return this.database.manager.find(Permission, {
      where: { applicationId: application.id },
      order: { name: 'ASC' },
    });
  }

  get({ application }: AppContext, id: string): Promise<Permission> {
    return getPermission(this.database, application.id, id);
  }

  create(actor: Actor, appContext: AppContext, values: NewPermission): Promise<Permission> {
    return this.database.transaction((tx) => this.insert(tx, actor, appContext, values));
  }

  async insert(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    values: NewPermission,
  ): Promise<Permission> {
    await assertOwnModule(tx, appContext, values.moduleId);
    const message = `The permission "${values.name}" exists already.`;
    const permission = await tx
      .insert(Permission, { ...values, applicationId: appContext.application.id })
      .catch(onDuplicate(() => alreadyExists({ message })));
    await this.events.record(
      tx,
      actor,
      permissionEvent('permission.created', appContext, permission),
    );
    return permission;
  }

  update(
    actor: Actor,
    appContext: AppContext,
    id: string,
    labels: PermissionLabels,
  ): Promise<Permission> {
    return this.database.transaction((tx) => this.change(tx, actor, appContext, id, labels));
  }

  async change(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    id: string,
    labels: PermissionLabels,
  ): Promise<Permission> {
    await assertOwnModule(tx, appContext, labels.moduleId);
    const current = await getPermission(tx, appContext.application.id, id, 'for_no_key_update');
    const permission = await tx.update<Permission>(Permission, current, labels);
    await this.events.record(
      tx,
      actor,
      permissionEvent('permission.updated', appContext, permission, {
        changed: changedFields(current, permission),
      }),
    );
    return permission;
  }

  /** @param force takes it out of the roles that have it */
  delete(actor: Actor, appContext: AppContext, id: string, force: boolean): Promise<void> {
    return this.database.transaction(async (tx) => {
      const permission = await getPermission(
        tx,
        appContext.application.id,
        id,
        'pessimistic_write',
      );
      const roles = await lockRolesWith(tx, permission);
      if (roles.some(({ isSystem }) => isSystem))
        throw resourceProtected({ message: 'A system role has this permission.' });
      if (await tx.manager.existsBy(Policy, { permissionId: permission.id }))
        throw resourceInUse({ message: 'A policy guards this permission. Delete that first.' });
      if (roles.length > 0 && !force)
        throw resourceInUse({ message: 'A role has this permission.' });

      await tx.manager.delete(Permission, { id: permission.id });
      for (const role of roles) {
        tx.invalidate(roleTag(role.id));
        const details = { permission: permission.name };
        await this.events.record(
          tx,
          actor,
          roleEvent('permission.revoked', appContext.organization.id, role, details),
        );
      }
      const event = permissionEvent('permission.deleted', appContext, permission);
      await this.events.record(tx, actor, event);
    });
  }
}

/** Locked, because a change to one of them that is under way would name the permission anew. */
function lockRolesWith(tx: Transaction, { id }: Permission): Promise<Role[]> {
  return tx.manager
    .createQueryBuilder(Role, 'role')
    .innerJoin(RolePermission, 'link', 'link.roleId = role.id AND link.permissionId = :id', { id })
    .orderBy('role.id')
    .setLock('pessimistic_write', undefined, ['role'])
    .getMany();
}

function permissionEvent(
  type: EventType,
  { ids }: AppContext,
  { id, name }: Permission,
  more: object = {},
): DomainEvent {
  return { type, ...ids, data: { permission_id: id, permission: name, ...more } };
}
