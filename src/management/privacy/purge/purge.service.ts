import { Injectable } from '@nestjs/common';
import { AuthorizationUserData, SUPER_ADMIN } from '../../../access/authorization/index.js';
import { EventsService } from '../../../core/events/index.js';
import { MailPurgeService } from '../../../core/mail/index.js';
import type { Actor } from '../../../core/routing/index.js';
import { TenancyService } from '../../../core/tenancy/index.js';
import { DeliveryHistoryService } from '../../../core/webhooks/index.js';
import {
  type Findings,
  type Traces,
  User,
  userEvent,
  UserHooks,
  UserLifecycleService,
  userNotFound,
  UsersService,
} from '../../../identity/users/index.js';
import { Database, resourceProtected, type Transaction } from '../../../platform/index.js';
import type { DeletedCountsView, PurgeView } from './purge.dto.js';

/** Erases a person for good. Their id stays, so that the audit log still makes sense. */
@Injectable()
export class PurgeService {
  constructor(
    private readonly database: Database,
    private readonly tenancy: TenancyService,
    private readonly lifecycle: UserLifecycleService,
    private readonly hooks: UserHooks,
    private readonly users: UsersService,
    private readonly authorization: AuthorizationUserData,
    private readonly mail: MailPurgeService,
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
      if (await this.authorization.holdsRole(tx, user, builtIn.application.id, SUPER_ADMIN))
        throw resourceProtected({
          message: 'A super-admin cannot be purged. Take the role away first.',
        });

      const findings = await this.hooks.survey(tx, user);
      const traces = await this.tracesOf(tx, user, findings);
      const blank = await this.lifecycle.anonymize(tx, user);
      // Hooks also erase by address, and a deleted user's may be someone else's by now.
      await this.hooks.erase(tx, traces.addresses.includes(user.email) ? user : blank);
      // Applications hear of it as of any deletion, once, so that they can erase their copies.
      if (!user.deletedAt && user.email !== blank.email)
        await this.events.record(tx, actor, userEvent('user.deleted', blank));
      await this.events.record(tx, actor, userEvent('user.purged', blank));
      await this.deliveries.redact(tx, user.id, blank.email);
      await this.hooks.purge(tx, user, traces);
      return { user, traces, deleted: countsIn(findings) };
    });
    await this.mail.eraseFiles(traces);
    return { user_id: user.id, purged: true, deleted };
  }

  private async tracesOf(tx: Transaction, user: User, findings: Findings[]): Promise<Traces> {
    const all = (kind: Exclude<keyof Traces, 'username'>, ...more: string[]): string[] => [
      ...new Set([...more, ...findings.flatMap((found) => found[kind] ?? [])]),
    ];
    const addresses = all('addresses', user.email);
    const ofOthers = await this.users.heldByOthers(tx, user, addresses);
    return {
      addresses: addresses.filter((address) => !ofOthers.includes(address)),
      username: user.username,
      ips: all('ips'),
      invitees: all('invitees'),
      signatures: all('signatures', user.displayName ?? user.email, ...addresses),
    };
  }
}

function countsIn(findings: Findings[]): DeletedCountsView {
  const sum = (kind: keyof DeletedCountsView): number =>
    findings.reduce((total, { counts }) => total + (counts?.[kind] ?? 0), 0);
  return {
    roles: sum('roles'),
    claims: sum('claims'),
    tokens: sum('tokens'),
    two_factor: sum('two_factor'),
  };
}
