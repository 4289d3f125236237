import type { Actor } from '../platform/index.js';
import type { Session, SessionKind } from '../sessions/index.js';
import { assertOpen, type LoginMethod, type Organization, type Tenant } from '../tenancy/index.js';
import type { User } from '../users/index.js';
import { accountDisabled, emailNotVerified, methodNotAllowed } from './sign-in.errors.js';

/** Where someone is trying to get in. A surface describes its door; it decides nothing. */
export interface Door {
  kind: SessionKind;
  /** Whose users come in here. */
  organization: Organization;
  /** The application that they are heading for, if any. */
  tenant: Tenant | null;
  visitor: Actor;
  /** Narrows the organization's login methods. */
  loginMethods?: readonly LoginMethod[] | null;
  /** The session that this browser holds already, which a new sign-in renews or replaces. */
  previousSession?: Session;
  /** A further condition of this surface, asked only after the user has proved who they are. */
  assertWelcome?(user: User): Promise<void>;
}

export function tenantDoor(kind: SessionKind, tenant: Tenant, visitor: Actor): Door {
  return { kind, organization: tenant.organization, tenant, visitor };
}

export function loginMethodsAt({ organization, loginMethods }: Door): LoginMethod[] {
  return organization.loginMethods.filter((method) => loginMethods?.includes(method) ?? true);
}

/** What can be refused before knowing who is there. */
export function assertDoorOpen(door: Door, method: LoginMethod): void {
  assertOpen(door.organization, door.tenant?.application);
  if (!loginMethodsAt(door).includes(method)) throw methodNotAllowed();
}

/** What is told only to someone who has proved to be this user. */
export async function assertMayEnter(door: Door, user: User, method: LoginMethod): Promise<void> {
  assertDoorOpen(door, method);
  if (user.organizationId !== door.organization.id || user.status !== 'active')
    throw accountDisabled();
  const mustVerify =
    door.organization.requireEmailVerification || door.tenant?.settings.require_email_verification;
  if (mustVerify && !user.emailVerifiedAt) throw emailNotVerified();
  await door.assertWelcome?.(user);
}
