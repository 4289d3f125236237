import { Injectable } from '@nestjs/common';
import { ChecksService, heldRolesIn, SubjectsService } from '../../access/authorization/index.js';
import type { User } from '../../identity/users/index.js';

/** An SSO client or an OIDC client. */
interface Guarded {
  applicationId: string;
  requiredPermission: string | null;
}

/** As with OIDC, roles count if they are unscoped or hold in the user's own organization. */
const scopeOf = (user: User): string => `org:${user.organizationId}`;

/** What a user holds in a client's application. */
@Injectable()
export class EntitlementsService {
  constructor(
    private readonly checks: ChecksService,
    private readonly subjects: SubjectsService,
  ) {}

  async mayUse({ applicationId, requiredPermission }: Guarded, user: User): Promise<boolean> {
    if (!requiredPermission) return true;
    const question = { user_id: user.id, permission: requiredPermission, scope: scopeOf(user) };
    return (await this.checks.check(applicationId, question)).allowed;
  }

  async roleNames({ applicationId }: Guarded, user: User): Promise<string[]> {
    const { subject } = await this.subjects.get(applicationId, user.id);
    const names = heldRolesIn(subject, scopeOf(user), Date.now()).map(({ roleName }) => roleName);
    return [...new Set(names)].sort();
  }
}
