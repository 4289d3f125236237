import { demand, type OperatorRights, type Sql } from '../../platform/index.js';
import { assertMayWriteTo, type Tenant } from '../../tenancy/index.js';
import { openedToOperator } from '../api-powers.js';
import { roleNotFound } from '../authorization.errors.js';
import type { Role } from '../roles/role.entity.js';
import { assertMayConfer, assertValidScope, isServed, scopeWithin } from './assignment-rules.js';

/** A role of an application, for some user of an organization. */
export interface RoleOffer {
  /** The role's application. */
  tenant: Tenant;
  role: Role;
  /** The user's. */
  organizationId: string;
  /** What the request asked for. */
  scope?: string | null;
}

/**
 * Whether an operator may assign a role to a user of an organization. It uses no cache, so it can
 * run in a transaction. The right over the user is for the route to ask.
 * @returns the scope that the assignment must have
 * @throws 404 for a role that they cannot see or the user cannot hold, 403, or 400 for a bad scope
 */
export async function permittedScope(
  sql: Sql,
  rights: OperatorRights,
  offer: RoleOffer,
): Promise<string | null> {
  const { tenant, role, organizationId } = offer;
  await demandRightToRole(sql, rights, offer);
  if (!(await isServed(sql, tenant, organizationId))) {
    throw roleNotFound({ message: "The role's application is not offered to this organization." });
  }
  const scope = scopeWithin(customerScope(offer), offer.scope);
  assertValidScope(tenant, scope);
  await assertMayConfer(sql, tenant, openedToOperator(rights, tenant), [
    { roleId: role.id, scope },
  ]);
  return scope;
}

/** The right to give a role, or to take it away. */
export async function demandRightToRole(
  sql: Sql,
  rights: OperatorRights,
  offer: RoleOffer,
): Promise<void> {
  const { tenant, role, organizationId } = offer;
  const isLeftToCustomer =
    role.assignableByOrganizations &&
    customerScope(offer) !== null &&
    rights.may('role:assign', { organizationId }) &&
    (await isServed(sql, tenant, organizationId));
  if (isLeftToCustomer) return;
  if (!rights.sees(tenant.ids)) throw roleNotFound();
  demand(rights, 'role:assign', tenant.ids);
  assertMayWriteTo(tenant.organization, rights);
}

/** The one scope of a user who is not at home in the role's application. */
export function customerScope({ tenant, organizationId }: RoleOffer): string | null {
  return organizationId === tenant.organization.id ? null : `org:${organizationId}`;
}
