import { Injectable } from '@nestjs/common';
import type { Caller, OperatorRights } from '../../core/routing/index.js';
import type { AppContext } from '../../core/tenancy/index.js';
import { forbidden } from '../../platform/index.js';
import { heldRolesIn, permissionsOf } from './decision.js';
import { covers, namesCovering } from './permission-names.js';
import { SubjectsService } from './subjects.service.js';

/** What an operator needs to make an API key, or to put a permission of this API into a role. */
export const FULL_CONTROL: readonly string[] = ['app:update', 'user:update', 'role:assign'];

/** The tenant API's own permissions, each with the operator permissions that give the same power. */
const API_PERMISSIONS: Readonly<Record<string, readonly string[]>> = {
  'accounts:read': ['user:read'],
  'accounts:manage': ['user:update'],
  'api_keys:manage': FULL_CONTROL,
  'attributes:read': ['user:read'],
  'attributes:manage': ['user:update'],
  'audit_logs:read': ['audit:read'],
  'authz:check': ['app:read'],
  'invitations:manage': ['user:invite'],
  'oidc:manage': ['client:create', 'client:update', 'client:revoke'],
  'policies:read': ['app:read'],
  'policies:manage': ['app:update'],
  'roles:read': ['app:read'],
  'roles:manage': ['app:update', 'role:assign'],
  'teams:read': ['app:read'],
  'teams:manage': ['app:update', 'role:assign'],
  'webhooks:manage': ['app:update', 'user:read'],
};

export const API_PERMISSION_NAMES: readonly string[] = Object.keys(API_PERMISSIONS);

/** Which of this API's permissions a key with these permissions has. */
export function openedByKey(permissions: readonly string[]): string[] {
  return API_PERMISSION_NAMES.filter((name) => covers(permissions, name));
}

/** A role's `*:read` speaks of the application's resources and not of ours. */
function countsInRole({ settings }: AppContext, name: string): boolean {
  return settings.wildcards_open_api || !name.startsWith('*:');
}

/** The same for a role. */
export function openedByRole(appContext: AppContext, permissions: readonly string[]): string[] {
  return openedByKey(permissions.filter((name) => countsInRole(appContext, name)));
}

/** The same for an operator, over this application. */
export function openedToOperator(rights: OperatorRights, { ids }: AppContext): string[] {
  // Whoever makes a client learns who the users are, which takes the right over their organization.
  const home = { organizationId: ids.organizationId };
  const mayAll = (names: readonly string[]): boolean =>
    names.every((name) => rights.may(name, name.startsWith('client:') ? home : ids));
  return Object.entries(API_PERMISSIONS)
    .filter(([, equivalent]) => mayAll(FULL_CONTROL) || mayAll(equivalent))
    .map(([name]) => name);
}

/** Nobody hands out more than they hold. */
export function assertHoldsAll(held: readonly string[], conferred: readonly string[]): void {
  const lacking = conferred.filter((name) => !held.includes(name));
  if (lacking.length > 0) {
    throw forbidden({
      message: `You cannot hand out what you do not hold: ${lacking.join(', ')}.`,
    });
  }
}

/** Which of the tenant API's own permissions a caller holds. Policies play no part in this. */
@Injectable()
export class ApiPermissionsService {
  constructor(private readonly subjects: SubjectsService) {}

  /** The first of these that a user's roles do not give them. */
  async lackedByUser(
    userId: string,
    appContext: AppContext,
    permissions: readonly string[],
  ): Promise<string | undefined> {
    const { subject } = await this.subjects.get(appContext.application.id, userId);
    const heldRoles = heldRolesIn(subject, null, Date.now());
    const opens = (name: string): boolean =>
      countsInRole(appContext, name) && heldRoles.some((held) => held.permissions.has(name));
    return permissions.find((permission) => !namesCovering(permission).some(opens));
  }

  /** What the caller may use, and so may pass on by assigning a role. */
  async heldBy(caller: Caller, appContext: AppContext): Promise<string[]> {
    switch (caller.kind) {
      case 'anonymous':
        return [];
      case 'api-key':
        return openedByKey(caller.permissions);
      case 'user': {
        const { subject } = await this.subjects.get(appContext.application.id, caller.id);
        return openedByRole(appContext, permissionsOf(heldRolesIn(subject, null, Date.now())));
      }
      case 'operator':
        return openedToOperator(caller.rights, appContext);
    }
  }

  /** What the caller may write into a role, where it reaches everyone who holds that role. */
  async definableBy(caller: Caller, appContext: AppContext): Promise<string[]> {
    const isLesserOperator =
      caller.kind === 'operator' &&
      !FULL_CONTROL.every((name) => caller.rights.may(name, appContext.ids));
    return isLesserOperator ? [] : this.heldBy(caller, appContext);
  }
}
