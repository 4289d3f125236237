import { Injectable } from '@nestjs/common';
import { SUPER_ADMIN } from '../../../access/authorization/index.js';
import { EventsService } from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import { TenancyService } from '../../../core/tenancy/index.js';
import { DeliveryHistoryService } from '../../../core/webhooks/index.js';
import {
  User,
  userEvent,
  UserHooks,
  UserLifecycleService,
  userNotFound,
} from '../../../identity/users/index.js';
import { Database, resourceProtected, type Transaction } from '../../../platform/index.js';
import { scrubAuditLog } from './audit-scrub.js';
import { eraseImportLeftovers } from './import-leftovers.js';
import { MailLeftoversService } from './mail-leftovers.service.js';
import type { DeletedCountsView, PurgeView } from './purge.dto.js';
import { SignInLeftoversService } from './sign-in-leftovers.service.js';
import { findTraces, type Traces } from './traces.js';

const BLANK = {
  status: 'archived',
  emailVerifiedAt: null,
  name: null,
  givenName: null,
  familyName: null,
  nickname: null,
  phoneNumber: null,
  locale: null,
  picture: null,
  metadata: null,
  externalId: null,
  lastLoginAt: null,
} satisfies Partial<User>;

const COUNTS = `SELECT
  (SELECT count(*) FROM role_assignments WHERE subject = $1::text)::int AS roles,
  (SELECT count(*) FROM claim_values WHERE user_id = $1::uuid)::int AS claims,
  ((SELECT count(*) FROM sessions WHERE user_id = $1::uuid) +
   (SELECT count(*) FROM one_time_tokens WHERE user_id = $1::uuid))::int AS tokens,
  ((SELECT count(*) FROM factors WHERE user_id = $1::uuid) +
   (SELECT count(*) FROM backup_codes WHERE user_id = $1::uuid))::int AS two_factor`;

// Whatever the user's status and the role's scope, and through a team too.
const HOLDS_ROLE = `
  SELECT 1 FROM roles JOIN (
    SELECT role_id, expires_at FROM role_assignments WHERE subject = $1
    UNION ALL
    SELECT role_id, expires_at FROM team_roles JOIN team_members USING (team_id) WHERE subject = $1
  ) held ON role_id = roles.id
  WHERE application_id = $2 AND name = $3 AND (expires_at IS NULL OR expires_at > now())`;

/** Erases a person for good. Their id stays, so that the audit log still makes sense. */
@Injectable()
export class PurgeService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly lifecycle: UserLifecycleService,
    private readonly hooks: UserHooks,
    private readonly signIns: SignInLeftoversService,
    private readonly mail: MailLeftoversService,
    private readonly deliveries: DeliveryHistoryService,
    private readonly events: EventsService,
  ) {}

  /** Also takes a user who was deleted, or purged before. */
  async run(actor: Actor, organizationId: string, id: string): Promise<PurgeView> {
    const builtIn = await this.tenancy.builtIn();
    const { user, traces, deleted } = await this.database.transaction(async (tx) => {
      const user = await tx.manager.findOne(User, {
        where: { id, organizationId },
        lock: { mode: 'pessimistic_write' },
      });
      if (!user) throw userNotFound();
      await this.lifecycle.assertUnprotected(tx, user);
      if (await tx.row(HOLDS_ROLE, [user.id, builtIn.application.id, SUPER_ADMIN]))
        throw resourceProtected({
          message: 'A super-admin cannot be purged. Take the role away first.',
        });

      const traces = await findTraces(tx, user);
      const deleted = (await tx.row(COUNTS, [user.id])) as DeletedCountsView;
      const blank = await this.erase(tx, user, traces);
      // Applications hear of it as of any deletion, once, so that they can erase their copies.
      if (!user.deletedAt && user.email !== blank.email)
        await this.events.record(tx, actor, userEvent('user.deleted', blank));
      await this.events.record(tx, actor, userEvent('user.purged', blank));
      await this.deliveries.redact(tx, user.id, blank.email);
      await scrubAuditLog(tx, user, traces);
      return { user, traces, deleted };
    });
    await this.mail.eraseFiles(traces);
    return { user_id: user.id, purged: true, deleted };
  }

  private async erase(tx: Transaction, user: User, traces: Traces): Promise<User> {
    const blank = await tx.update(User, user, {
      ...BLANK,
      email: `purged-${user.id}@purged.local`,
    });
    // Hooks also erase by address, and a deleted user's may be someone else's by now.
    await this.hooks.erase(tx, traces.addresses.includes(user.email) ? user : blank);
    await this.signIns.erase(tx, user, traces);
    await this.mail.eraseRows(tx, user, traces);
    await eraseImportLeftovers(tx, user, traces);
    return blank;
  }
}
