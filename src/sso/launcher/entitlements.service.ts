import { Injectable } from '@nestjs/common';
import {
  ChecksService,
  type GuardedApp,
  heldRolesIn,
  roleNamesOf,
  SubjectsService,
} from '../../access/authorization/index.js';
import type { User } from '../../identity/users/index.js';

/** As with OIDC, roles count if they are unscoped or hold in the user's own organization. */
const scopeOf = (user: User): string => `org:${user.organizationId}`;

/** What a user holds in a client's application. */
@Injectable()
export class EntitlementsService {
  constructor(
    private readonly checks: ChecksService,
    private readonly subjects: SubjectsService,
  ) {}

  mayUse(app: GuardedApp, user: User): Promise<boolean> {
    return this.checks.opens(app, user);
  }

  async roleNames({ applicationId }: GuardedApp, user: User): Promise<string[]> {
    const { subject } = await this.subjects.get(applicationId, user.id);
    return roleNamesOf(heldRolesIn(subject, scopeOf(user), Date.now()));
  }
}
