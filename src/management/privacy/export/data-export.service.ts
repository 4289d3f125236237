import { Injectable } from '@nestjs/common';
import { ClaimValuesService } from '../../../access/claims/index.js';
import { BackupCodesService } from '../../../authentication/credentials/index.js';
import { EventsService } from '../../../core/events/index.js';
import type { Actor } from '../../../core/routing/index.js';
import type { AppContext, Organization } from '../../../core/tenancy/index.js';
import { User, userNotFound, userView } from '../../../identity/users/index.js';
import { Database } from '../../../platform/index.js';
import { IdentitiesService } from '../../../sso/federation/index.js';
import { AuditEntry, type AuditEntryView, auditEntryView } from '../../audit-log/index.js';
import {
  type ApplicationExportView,
  claimRecord,
  type CommonExportView,
  type FullExportView,
  profileRecord,
} from './export.dto.js';
import { MAX_ROWS, recordsOf } from './records.js';

type Common = Omit<CommonExportView, 'truncated'>;

const isTruncated = (...lists: unknown[][]): boolean =>
  lists.some(({ length }) => length >= MAX_ROWS);

/** Gathers what is held about a user, and records that it was taken. */
@Injectable()
export class DataExportService {
  constructor(
    private readonly database: Database,
    private readonly claims: ClaimValuesService,
    private readonly backupCodes: BackupCodesService,
    private readonly identities: IdentitiesService,
    private readonly events: EventsService,
  ) {}

  /** Across all applications. Also for a deleted user, whose data is held until a purge. */
  async full(
    actor: Actor,
    { id, name, slug }: Organization,
    userId: string,
  ): Promise<FullExportView> {
    const user = await this.database.manager.findOneBy(User, { id: userId, organizationId: id });
    if (!user) throw userNotFound();
    const read = recordsOf(this.database, user.id);
    const common = await this.common(user);
    const methods = await read('factors');
    const grants = await read('grants');
    const auditLog = await this.auditLog(user);
    const exported = {
      user: profileRecord(user),
      organization: { id, name, slug },
      ...common,
      attributes: await read('attributes'),
      two_factor: {
        enabled: methods.length > 0,
        method: methods[0]?.type ?? null,
        methods,
        recovery_codes_remaining: await this.backupCodes.remaining(user),
      },
      grants,
      invitations: await read('invitations'),
      audit_log: auditLog,
      truncated: isTruncated(common.sessions, grants, auditLog),
    };
    await this.record(actor, user);
    return exported;
  }

  /** The account is its organization's, but what a sibling application holds is not this one's. */
  async forApplication(
    actor: Actor,
    { application }: AppContext,
    user: User,
  ): Promise<ApplicationExportView> {
    const isOwn = (row: { application_id: string }): boolean =>
      row.application_id === application.id;
    const read = recordsOf(this.database, user.id);
    const common = await this.common(user);
    const auditLog = await this.auditLog(user, application.id);
    const exported = {
      user: userView(user),
      ...common,
      roles: common.roles.filter(isOwn),
      teams: common.teams.filter(isOwn),
      custom_claims: common.custom_claims.filter(isOwn),
      attributes: (await read('attributes')).find(isOwn)?.attributes ?? {},
      mfa_methods: await read('factors'),
      audit_logs: auditLog,
      truncated: isTruncated(common.sessions, auditLog),
    };
    await this.record(actor, user, application.id);
    return exported;
  }

  private async common(user: User): Promise<Common> {
    const read = recordsOf(this.database, user.id);
    return {
      exported_at: new Date(),
      roles: await read('roles'),
      teams: await read('teams'),
      custom_claims: (await this.claims.list(this.database, user.id)).map(claimRecord),
      sessions: await read('sessions'),
      passkeys: await read('passkeys'),
      identities: await this.identities.of(user.id),
      consents: await read('consents'),
    };
  }

  private async auditLog({ id }: User, applicationId?: string): Promise<AuditEntryView[]> {
    const entries = await this.database.manager.find(AuditEntry, {
      where: { userId: id, ...(applicationId && { applicationId }) },
      order: { position: 'DESC' },
      take: MAX_ROWS,
    });
    // Where an operator or a back end acted from is their data, not the user's.
    return entries.map((entry) => ({
      ...auditEntryView(entry),
      ip_address: (entry.actorId ?? id) === id ? entry.ipAddress : null,
    }));
  }

  private record(actor: Actor, user: User, applicationId?: string): Promise<void> {
    return this.database.transaction((tx) =>
      this.events.record(tx, actor, {
        type: 'user.exported',
        organizationId: user.organizationId,
        applicationId,
        userId: user.id,
      }),
    );
  }
}
