import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import {
  changedFields,
  type DomainEvent,
  EventsService,
  type EventType,
} from '../../../core/events/index.js';
import type { Actor, Caller } from '../../../core/routing/index.js';
import type { AppContext } from '../../../core/tenancy/index.js';
import {
  alreadyExists,
  Database,
  invalidField,
  onDuplicate,
  type Transaction,
} from '../../../platform/index.js';
import {
  ApiPermissionsService,
  assertHoldsAll,
  heldAllUntil,
  type HeldUntil,
  openedByRole,
} from '../api-permissions.service.js';
import { AssignmentHooks } from '../assignments/assignment-hooks.js';
import { permissionNotFound, roleInUse, systemRoleProtected } from '../authorization.errors.js';
import { assertWithinLimit } from '../limits.js';
import { SUPER_ADMIN_ALIAS } from '../operators/operator-roles.js';
import { qualifiedName } from '../workspaces/qualified-names.js';
import { WorkspaceWritesService } from '../workspaces/workspace-writes.service.js';
import {
  detailsOfOne,
  getPermission,
  getRole,
  holdersOf,
  isInUse,
  permissionNamesOf,
  setPermissions,
} from './role-queries.js';
import type { CreateRoleInput, RoleDetails, UpdateRoleInput } from './role.dto.js';
import { Role, roleTag } from './role.entity.js';

interface Delegable {
  assignable_by_organizations?: boolean;
}

export type NewRole = CreateRoleInput & Delegable;
export type RoleChanges = UpdateRoleInput & Delegable;

/** Roles, whichever API they come through. */
@Injectable()
export class RolesService {
  constructor(
    private readonly database: Database,
    private readonly apiPermissions: ApiPermissionsService,
    private readonly writes: WorkspaceWritesService,
    private readonly hooks: AssignmentHooks,
    private readonly events: EventsService,
  ) {}

  /** The application's own, without those of workspaces. */
  all({ application }: AppContext): Promise<Role[]> {
    return this.database.manager.find(Role, {
      where: { applicationId: application.id, workspaceId: IsNull() },
      order: { name: 'ASC' },
    });
  }

  async get({ application }: AppContext, id: string): Promise<RoleDetails> {
    return detailsOfOne(this.database, await getRole(this.database, application.id, id));
  }

  async create(caller: Caller, appContext: AppContext, input: NewRole): Promise<RoleDetails> {
    const definable = await this.apiPermissions.definableBy(caller, appContext);
    return this.writes.run(caller, appContext, input.workspace_id, async (write) => {
      const { tx, workspace, member } = write;
      // Nobody holds it yet, so how long the caller's rights last matters only when it is assigned.
      heldAllUntil(
        member?.held ?? definable,
        openedByRole(appContext, input.permissions, workspace !== null),
      );
      member?.assertHolds(input.permissions);
      return detailsOfOne(tx, await this.insert(tx, caller, appContext, input, workspace?.id));
    });
  }

  async insert(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    input: NewRole,
    workspaceId?: string,
  ): Promise<Role> {
    if (workspaceId && input.is_system_role)
      throw invalidField('is_system_role', "must be false for a workspace's role");
    const nameTaken = (): Error => alreadyExists({ message: 'A role has this name already.' });
    if (appContext.application.isBuiltIn && input.name === SUPER_ADMIN_ALIAS) throw nameTaken();
    const role = await tx
      .insert(Role, {
        applicationId: appContext.application.id,
        workspaceId,
        name: qualifiedName(workspaceId, input.name),
        displayName: input.display_name,
        description: input.description,
        isSystem: input.is_system_role,
        assignableByOrganizations: input.assignable_by_organizations,
      })
      .catch(onDuplicate(nameTaken));
    if (workspaceId)
      assertWithinLimit(
        'roles per workspace',
        await tx.manager.countBy(Role, { applicationId: role.applicationId, workspaceId }),
      );
    await setPermissions(tx, role, input.permissions);
    await this.events.record(
      tx,
      actor,
      roleEvent('role.created', appContext.organization.id, role),
    );
    return role;
  }

  update(
    caller: Caller,
    appContext: AppContext,
    id: string,
    changes: RoleChanges,
  ): Promise<RoleDetails> {
    return this.edit(caller, appContext, id, () => changes);
  }

  grant(
    caller: Caller,
    appContext: AppContext,
    id: string,
    permissionId: string,
  ): Promise<RoleDetails> {
    return this.edit(caller, appContext, id, async (tx, held) => {
      const { name } = await getPermission(
        tx,
        appContext.application.id,
        permissionId,
        'for_key_share',
      );
      return { permissions: [...new Set([...held, name])] };
    });
  }

  revoke(
    caller: Caller,
    appContext: AppContext,
    id: string,
    permissionId: string,
  ): Promise<RoleDetails> {
    return this.edit(caller, appContext, id, async (tx, held) => {
      const { name } = await getPermission(tx, appContext.application.id, permissionId);
      if (!held.includes(name))
        throw permissionNotFound({ message: 'The role does not have this permission.' });
      return { permissions: held.filter((other) => other !== name) };
    });
  }

  /** @param definable what the actor may put into a role; absent, none of this API's permissions */
  async change(
    tx: Transaction,
    actor: Actor,
    appContext: AppContext,
    id: string,
    changes: RoleChanges,
    definable: HeldUntil = new Map(),
  ): Promise<Role> {
    const current = await this.lockEditable(tx, appContext, id);
    const role = await tx.update(Role, current, {
      displayName: changes.display_name,
      description: changes.description,
      assignableByOrganizations: changes.assignable_by_organizations,
    });
    const before = await permissionNamesOf(tx, role);
    const after = changes.permissions ?? before;
    const openedBy = (names: string[]): string[] =>
      openedByRole(appContext, names, role.workspaceId !== null);
    const opened = openedBy(before);
    const gained = openedBy(after).filter((name) => !opened.includes(name));
    assertHoldsAll(definable, gained, null);
    await setPermissions(tx, role, after);

    const { assignable_by_organizations } = changes;
    await this.events.record(
      tx,
      actor,
      roleEvent('role.updated', appContext.organization.id, role, {
        assignable_by_organizations,
        changed: changedFields(current, role),
      }),
    );
    const differences = [
      ['permission.granted', after, before],
      ['permission.revoked', before, after],
    ] as const;
    for (const [type, names, others] of differences) {
      for (const permission of names.filter((name) => !others.includes(name))) {
        await this.events.record(
          tx,
          actor,
          roleEvent(type, appContext.organization.id, role, { permission }),
        );
      }
    }
    return role;
  }

  /** @param force takes it from the users and teams that hold it */
  async delete(
    actor: Caller,
    appContext: AppContext,
    id: string,
    force: boolean = false,
  ): Promise<void> {
    const { workspaceId } = await getRole(this.database, appContext.application.id, id);
    return this.writes.run(actor, appContext, workspaceId, async ({ tx }) => {
      const role = await this.lockEditable(tx, appContext, id);
      if (!force && (await isInUse(tx, role))) throw roleInUse();
      const subjects = await holdersOf(tx, role);
      await tx.manager.delete(Role, { id: role.id });
      tx.invalidate(roleTag(role.id));
      await this.events.record(
        tx,
        actor,
        roleEvent('role.deleted', appContext.organization.id, role),
      );
      const roles = [{ roleId: role.id, scope: null }];
      await this.hooks.lost(tx, actor, { applicationId: role.applicationId, subjects, roles });
    });
  }

  /** From then on, the role cannot be changed or deleted. */
  async markAsSystem(tx: Transaction, role: Role): Promise<void> {
    await tx.update(Role, role, { isSystem: true });
  }

  /** @param decide gets the role's permissions as they are once no other writer can change them */
  private async edit(
    caller: Caller,
    appContext: AppContext,
    id: string,
    decide: (tx: Transaction, held: string[]) => RoleChanges | Promise<RoleChanges>,
  ): Promise<RoleDetails> {
    const definable = await this.apiPermissions.definableBy(caller, appContext);
    const { workspaceId } = await getRole(this.database, appContext.application.id, id);
    return this.writes.run(caller, appContext, workspaceId, async ({ tx, member }) => {
      const role = await this.lockEditable(tx, appContext, id);
      const before = await permissionNamesOf(tx, role);
      const changes = await decide(tx, before);
      const after = changes.permissions ?? before;
      member?.assertHolds(before);
      member?.assertHolds(
        after.filter((name) => !before.includes(name)),
        null,
      );
      if (before.some((name) => !after.includes(name)))
        await member?.assertOutranks(await holdersOf(tx, role));
      return detailsOfOne(
        tx,
        await this.change(tx, caller, appContext, id, changes, member?.held ?? definable),
      );
    });
  }

  private async lockEditable(tx: Transaction, appContext: AppContext, id: string): Promise<Role> {
    const role = await getRole(tx, appContext.application.id, id, 'pessimistic_write');
    if (role.isSystem) throw systemRoleProtected();
    return role;
  }
}

/** @param homeId the organization of the role's application */
export function roleEvent(
  type: EventType,
  homeId: string,
  role: Role,
  more: object = {},
): DomainEvent {
  return {
    type,
    organizationId: homeId,
    applicationId: role.applicationId,
    workspaceId: role.workspaceId,
    roleId: role.id,
    data: { role_id: role.id, role_name: role.name, ...more },
  };
}
