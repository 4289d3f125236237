import type { OperatorRights, Reach, Target } from '../../../core/routing/index.js';
import { type HeldRole, holds } from '../decision.js';
import { OPERATOR_PERMISSIONS, SUPER_ADMIN } from './operator-roles.js';

/** Users are their organization's, so a role over one application gives no right to them. */
const ORGANIZATION_ONLY = /^(org|user|session):/;

/** An operator's roles, each unscoped or delegated to `org:<id>` or `app:<id>`. */
export class RoleRights implements OperatorRights {
  constructor(private readonly heldRoles: readonly HeldRole[]) {}

  /** A key of the built-in application holds what it lists, everywhere, and is no super-admin. */
  static ofApiKey(permissions: readonly string[]): RoleRights {
    const role = { roleId: '', roleName: '', roleDisplayName: '' };
    return new RoleRights([
      { ...role, permissions: new Set(permissions), teamId: null, scope: null, expiresAt: null },
    ]);
  }

  get isSuperAdmin(): boolean {
    return this.heldRoles.some((held) => held.roleName === SUPER_ADMIN && held.scope === null);
  }

  get permissions(): string[] {
    return OPERATOR_PERMISSIONS.filter((permission) => holds(this.heldRoles, permission));
  }

  sees(target: Target): boolean {
    return this.over(target).length > 0;
  }

  may(permission: string, target: Target = {}): boolean {
    const { organizationId } = target;
    return holds(
      this.over(ORGANIZATION_ONLY.test(permission) ? { organizationId } : target),
      permission,
    );
  }

  reach(permission: string): Reach {
    const scopes = this.heldRoles
      .filter((held) => holds([held], permission))
      .map(({ scope }) => scope);
    if (scopes.includes(null)) return 'everywhere';
    const idsAfter = (prefix: string): string[] =>
      scopes.flatMap((scope) => (scope?.startsWith(prefix) ? [scope.slice(prefix.length)] : []));
    return {
      organizationIds: idsAfter('org:'),
      applicationIds: ORGANIZATION_ONLY.test(permission) ? [] : idsAfter('app:'),
    };
  }

  private over({ organizationId, applicationId }: Target): HeldRole[] {
    const scopes = [
      null,
      organizationId && `org:${organizationId}`,
      applicationId && `app:${applicationId}`,
    ];
    return this.heldRoles.filter(({ scope }) => scopes.includes(scope));
  }
}
