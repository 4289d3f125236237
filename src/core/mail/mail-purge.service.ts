import { Injectable } from '@nestjs/common';
import fs from 'node:fs/promises';
import path from 'node:path';
import { Logger, normalizeEmail, OutboxService, Transaction } from '../../platform/index.js';
import { MailFilesService } from './mail-files.service.js';
import { MAIL_TOPIC, MailLogService } from './mail-log.service.js';
import { lanesOf, Mailer, type MailMessage } from './mailer.js';

/** A person's addresses, whom they invited, and what those invitations may have called them. */
type MailTraces = Record<'addresses' | 'invitees' | 'signatures', string[]>;

/** Clears a person out of the mail log, the mail that waits to be sent, and the mail on disk. */
@Injectable()
export class MailPurgeService {
  constructor(
    private readonly log: MailLogService,
    private readonly mailer: Mailer,
    private readonly files: MailFilesService,
    private readonly outbox: OutboxService,
    private readonly logger: Logger,
  ) {}

  async eraseRows(
    tx: Transaction,
    { id, organizationId }: { id: string; organizationId: string },
    traces: MailTraces,
  ): Promise<void> {
    for (const email of traces.addresses) await this.log.erase(tx, { id, organizationId, email });
    await this.outbox.cancel(tx, MAIL_TOPIC, { userId: id });

    const ownLanes = Object.values(lanesOf(organizationId));
    // An invitation may be in any organization's lane.
    const lanes = traces.invitees.length > 0 ? undefined : ownLanes;
    const waiting = await this.outbox.waiting<MailMessage>(tx, MAIL_TOPIC, lanes);
    const theirs = waiting.filter((message) => {
      const { to, content } = this.mailer.open(message.payload);
      const inviter = ('inviterName' in content && content.inviterName) || '';
      // In another organization, the same address is another account.
      const addresses = ownLanes.includes(message.lane) ? traces.addresses : [];
      return isTraceOf({ ...traces, addresses }, { to, inviter });
    });
    await this.outbox.cancel(tx, MAIL_TOPIC, { ids: theirs.map((message) => message.id) });
    await tx.execute(
      `UPDATE mail_records SET state = 'failed', last_error = 'Its sender was purged' WHERE id = ANY ($1)`,
      [theirs.map(({ payload }) => payload.recordId)],
    );
  }

  /** Never rejects: it runs after the commit, when the purge can no longer be refused. */
  async eraseFiles(traces: MailTraces): Promise<void> {
    const { directory } = this.files;
    const report = (err: NodeJS.ErrnoException): void => {
      if (err.code !== 'ENOENT') this.logger.error({ err }, 'A purge could not clear a mail file');
    };
    for (const name of (await fs.readdir(directory).catch(report)) ?? []) {
      if (name.endsWith('.eml'))
        await eraseIfTrace(path.join(directory, name), traces).catch(report);
    }
  }
}

async function eraseIfTrace(file: string, traces: MailTraces): Promise<void> {
  const [headers] = (await fs.readFile(file, 'utf8')).split(/\r?\n\r?\n/, 1);
  const { default: PostalMime } = await import('postal-mime');
  const { to, subject = '' } = await PostalMime.parse(`${headers}\n\n`);
  if (isTraceOf(traces, { to: normalizeEmail(to?.[0]?.address ?? ''), inviter: subject }))
    await fs.rm(file);
}

/** Whether a mail went to the user, or is an invitation that names them. */
function isTraceOf(traces: MailTraces, mail: { to: string; inviter: string }): boolean {
  return (
    traces.addresses.includes(mail.to) ||
    (traces.invitees.includes(mail.to) &&
      traces.signatures.some((name) => mail.inviter.includes(name)))
  );
}
