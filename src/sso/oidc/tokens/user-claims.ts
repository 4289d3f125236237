import { Injectable } from '@nestjs/common';
import { ChecksService, groupsOf, SubjectsService } from '../../../access/authorization/index.js';
import { Session } from '../../../authentication/sessions/index.js';
import { Application, TenancyService } from '../../../core/tenancy/index.js';
import { standardScopesOf } from '../../../identity/clients/index.js';
import type { Claims } from '../../../identity/signing-keys/index.js';
import type { User } from '../../../identity/users/index.js';
import { Database } from '../../../platform/index.js';
import { epochSeconds } from '../protocol/time.js';

/** OpenID Connect Core §5.4 */
const CLAIMS_BY_SCOPE: Record<string, Record<string, (user: User) => unknown>> = {
  profile: {
    name: (user) => user.displayName,
    given_name: (user) => user.givenName,
    family_name: (user) => user.familyName,
    nickname: (user) => user.nickname,
    // Clients name their accounts by it, so it is never something that the user is free to choose.
    preferred_username: (user) => user.username ?? (user.emailVerifiedAt ? user.email : user.id),
    picture: (user) => user.picture,
    locale: (user) => user.locale,
    updated_at: (user) => epochSeconds(user.updatedAt),
  },
  email: {
    email: (user) => user.email,
    email_verified: (user) => user.emailVerifiedAt !== null,
  },
  phone: {
    phone_number: (user) => user.phoneNumber,
    phone_number_verified: (user) => (user.phoneNumber ? false : null),
  },
};

export const USER_CLAIM_NAMES: readonly string[] = [
  ...Object.values(CLAIMS_BY_SCOPE).flatMap((claims) => Object.keys(claims)),
  'roles',
  'groups',
  'workspace',
];

/** A claim with no value is left out (OpenID Connect Core §5.3.2). */
export function profileClaims(user: User, scopes: readonly string[]): Claims {
  const claims = Object.entries(CLAIMS_BY_SCOPE)
    .filter(([scope]) => scopes.includes(scope))
    .flatMap(([, readers]) => Object.entries(readers))
    .map(([name, read]): [string, unknown] => [name, read(user)]);
  return Object.fromEntries(claims.filter(([, value]) => value !== null && value !== ''));
}

/** A grant's workspace, unless the client has left that scope out of this request. */
export function workspaceWithin(
  scopes: readonly string[],
  { workspaceId }: Pick<Session, 'workspaceId'>,
): string | null {
  return scopes.includes('workspace') ? workspaceId : null;
}

/** What the scopes `roles` and `groups` add. */
@Injectable()
export class RoleClaimsService {
  constructor(
    private readonly database: Database,
    private readonly subjects: SubjectsService,
    private readonly checks: ChecksService,
    private readonly tenancy: TenancyService,
  ) {}

  /**
   * `roles` covers this application and those of the user's organization. `groups` has the role
   * names in this one, and under its own scope also the user's groups, but none that a customer named.
   */
  async of(user: User, applicationId: string, scopes: readonly string[]): Promise<Claims> {
    const hasGroups = scopes.includes('groups') && (await this.isGroupsScopeOurs(applicationId));
    const groups = hasGroups ? await this.groupNames(applicationId, user) : undefined;
    if (!scopes.includes('roles')) return groups ? { groups } : {};

    const applications = await this.database.manager.find(Application, {
      select: { id: true, slug: true },
      where: [{ id: applicationId }, { organizationId: user.organizationId }],
      order: { slug: 'ASC' },
    });
    const roles = [];
    for (const { id, slug } of applications) {
      const names = await this.checks.roleNames(id, user);
      if (names.length > 0) roles.push({ application: slug, roles: names });
    }
    return { roles, groups: groups ?? (await this.checks.roleNames(applicationId, user)) };
  }

  private async isGroupsScopeOurs(applicationId: string): Promise<boolean> {
    const appContext = await this.tenancy.application(applicationId);
    return appContext !== undefined && standardScopesOf(appContext).includes('groups');
  }

  private async groupNames(applicationId: string, user: User): Promise<string[]> {
    const { subject } = await this.subjects.get(applicationId, user.id);
    const names = groupsOf(subject).flatMap(({ name, workspaceId }) => (workspaceId ? [] : name));
    return [...new Set([...(await this.checks.roleNames(applicationId, user)), ...names])].sort();
  }
}
