import { Injectable } from '@nestjs/common';
import type { OperatorRights } from '../../platform/index.js';
import { Tenants } from '../../tenancy/index.js';
import { liveGrants } from '../decision.js';
import { Subjects } from '../subjects.js';
import { GrantedRights } from './operator-rights.js';

/** Doorwell's own access is decided by the engine that serves every other application. */
@Injectable()
export class Operators {
  constructor(
    private readonly tenants: Tenants,
    private readonly subjects: Subjects,
  ) {}

  /** @returns nothing for a user who is not active or holds no role of the built-in application */
  async rightsOf(userId: string): Promise<OperatorRights | undefined> {
    const { application } = await this.tenants.builtIn();
    const { subject } = await this.subjects.get(application.id, userId);
    const grants = liveGrants(subject, Date.now());
    return grants.length > 0 ? new GrantedRights(grants) : undefined;
  }
}
