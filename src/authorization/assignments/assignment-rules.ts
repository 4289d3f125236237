import { invalidField, isUuid, type Sql } from '../../platform/index.js';
import type { Tenant } from '../../tenancy/index.js';
import { User, userNotFound } from '../../users/index.js';

/** Any string may hold a role, but an account only where the application serves its organization. */
export async function assertMayHoldRoles(sql: Sql, tenant: Tenant, subject: string): Promise<void> {
  const account = isUuid(subject) ? await sql.manager.findOneBy(User, { id: subject }) : null;
  if (!account && !tenant.application.isBuiltIn) return;
  if (account?.organizationId !== tenant.organization.id || account.deletedAt) throw userNotFound();
}

/** An operator's scope is a delegation, and a misspelt one would silently grant nothing. */
export function assertValidScope(tenant: Tenant, scope: string | null): void {
  if (!tenant.application.isBuiltIn || scope === null) return;
  if (!isUuid(/^(?:org|app):([0-9a-f-]+)$/.exec(scope)?.[1])) {
    throw invalidField('scope', 'of an operator role must be org:<id> or app:<id>');
  }
}
