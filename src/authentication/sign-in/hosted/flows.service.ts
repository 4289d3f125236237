import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import type { Organization } from '../../../core/tenancy/index.js';
import { Database, HousekeepingService, isUuid } from '../../../platform/index.js';
import { SignInFlow, type SignInRequest } from './flow.entity.js';

/** People leave a sign-in tab open overnight, and should still arrive where they were going. */
const LIFETIME_MS = 24 * 3600 * 1000;

/** A flow is no secret and is never spent, so its pages work again after a logout. */
@Injectable()
export class FlowsService {
  constructor(
    private readonly database: Database,
    housekeeping: HousekeepingService,
  ) {
    housekeeping.expire('sign_in_flows', 'expires_at < now()');
  }

  open({ id: organizationId }: Organization, request: SignInRequest): Promise<SignInFlow> {
    const expiresAt = new Date(Date.now() + LIFETIME_MS);
    return this.database.insert(SignInFlow, { organizationId, request, expiresAt });
  }

  async find({ id: organizationId }: Organization, id?: string): Promise<SignInFlow | null> {
    if (!isUuid(id)) return null;
    const expiresAt = MoreThan(new Date());
    return this.database.manager.findOneBy(SignInFlow, { id, organizationId, expiresAt });
  }
}
