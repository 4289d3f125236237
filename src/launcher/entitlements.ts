import { Injectable } from '@nestjs/common';
import { Checks, grantsIn, Subjects } from '../authorization/index.js';
import type { User } from '../users/index.js';

/** An SSO client or an OIDC client. */
interface Guarded {
  applicationId: string;
  requiredPermission: string | null;
}

/** As with OIDC, roles count if they are unscoped or hold in the user's own organization. */
const scopeOf = (user: User): string => `org:${user.organizationId}`;

/** What a user holds in a client's application. */
@Injectable()
export class Entitlements {
  constructor(
    private readonly checks: Checks,
    private readonly subjects: Subjects,
  ) {}

  async mayUse({ applicationId, requiredPermission }: Guarded, user: User): Promise<boolean> {
    if (!requiredPermission) return true;
    const question = { user_id: user.id, permission: requiredPermission, scope: scopeOf(user) };
    return (await this.checks.check(applicationId, question)).allowed;
  }

  async roleNames({ applicationId }: Guarded, user: User): Promise<string[]> {
    const { subject } = await this.subjects.get(applicationId, user.id);
    const names = grantsIn(subject, scopeOf(user), Date.now()).map(({ roleName }) => roleName);
    return [...new Set(names)].sort();
  }
}
