import { demand, type OperatorRights } from '../../core/routing/index.js';
import { type AppContext, assertMayWriteTo, type Organization } from '../../core/tenancy/index.js';

/** An application, and the organization to whose users it is offered. */
export interface ClientOwners {
  appContext: AppContext;
  organization: Organization;
}

export function seesClient(
  rights: OperatorRights,
  { appContext, organization }: ClientOwners,
): boolean {
  return rights.sees(appContext.ids) || rights.sees({ organizationId: organization.id });
}

/**
 * A client is told who the organization's users are, and acts in the application's name, so making
 * or changing one takes the right over both. Either side may read it, and either may end it.
 */
export function demandOverClient(
  rights: OperatorRights,
  permission: 'client:read' | 'client:create' | 'client:update' | 'client:revoke',
  { appContext, organization }: ClientOwners,
): void {
  const sides = [appContext.ids, { organizationId: organization.id }];
  const takesBoth = permission === 'client:create' || permission === 'client:update';
  if (takesBoth || !sides.some((side) => rights.may(permission, side))) {
    for (const side of sides) demand(rights, permission, side);
  }
  if (permission === 'client:read') return;
  assertMayWriteTo(appContext.organization, rights);
  assertMayWriteTo(organization, rights);
}
