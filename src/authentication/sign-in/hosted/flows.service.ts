import { Injectable } from '@nestjs/common';
import { MoreThan } from 'typeorm';
import type { Organization } from '../../../core/tenancy/index.js';
import { isNameOf, type Traces, User, UserHooks } from '../../../identity/users/index.js';
import { Database, HousekeepingService, isUuid, Transaction } from '../../../platform/index.js';
import { SignInFlow, type SignInRequest } from './flow.entity.js';

/** People leave a sign-in tab open overnight, and should still arrive where they were going. */
const LIFETIME_MS = 24 * 3600 * 1000;

const HAS_ARRIVED = `
  SELECT FROM sign_in_flows flow JOIN sessions ON user_id = $2 AND kind = 'grant'
  WHERE flow.id = $1 AND application_id = (request ->> 'applicationId')::uuid
    AND created_at > flow.expires_at - make_interval(secs => $3)
  LIMIT 1`;

/** A flow is no secret and is never spent, so its pages work again after a logout. */
@Injectable()
export class FlowsService {
  constructor(
    private readonly database: Database,
    hooks: UserHooks,
    housekeeping: HousekeepingService,
  ) {
    hooks.register({ purge: (tx, user, traces) => this.purge(tx, user, traces) });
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

  /** Whether the flow's application has been sent a code for the user since the flow began. */
  async hasArrived(flowId: string, userId: string): Promise<boolean> {
    return Boolean(await this.database.row(HAS_ARRIVED, [flowId, userId, LIFETIME_MS / 1000]));
  }

  private async purge(tx: Transaction, { organizationId }: User, traces: Traces): Promise<void> {
    const flows = await tx.rows<{ id: string; hint: string }>(
      `SELECT id, request ->> 'loginHint' AS hint FROM sign_in_flows
       WHERE organization_id = $1 AND request ->> 'loginHint' IS NOT NULL`,
      [organizationId],
    );
    const ids = flows.filter(({ hint }) => isNameOf(traces, hint)).map(({ id }) => id);
    await tx.execute('DELETE FROM sign_in_flows WHERE id = ANY ($1)', [ids]);
  }
}
