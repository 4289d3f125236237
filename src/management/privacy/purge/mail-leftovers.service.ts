import fs from 'node:fs/promises';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import { MailLogService } from '../../../core/mail/index.js';
import type { User } from '../../../identity/users/index.js';
import {
  Logger,
  normalizeEmail,
  Secrets,
  Settings,
  type Transaction,
} from '../../../platform/index.js';
import { isTraceOf, type Traces } from './traces.js';

/** The outbox topics that hold a mail. Each seals its payload under its own name. */
const MAIL_TOPICS = ['mail', 'mailed-link'];

interface SealedMail {
  to?: string;
  email?: string;
  content?: { inviterName?: string | null };
}

const DROP = `
  WITH dropped AS (DELETE FROM outbox WHERE id = ANY ($1) RETURNING payload)
  UPDATE mail_records SET state = 'failed', last_error = 'Its sender was purged'
  WHERE id IN (SELECT (payload ->> 'recordId')::uuid FROM dropped)`;

/** The mail log, mail that waits to be sent, and mail on disk for want of a server. */
@Injectable()
export class MailLeftoversService {
  constructor(
    private readonly log: MailLogService,
    private readonly secrets: Secrets,
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {}

  async eraseRows(tx: Transaction, user: User, traces: Traces): Promise<void> {
    const { id, organizationId } = user;
    for (const email of traces.addresses) await this.log.erase(tx, { id, organizationId, email });
    await tx.execute('DELETE FROM outbox WHERE topic = ANY ($1) AND user_id = $2', [
      MAIL_TOPICS,
      user.id,
    ]);
    // A request for a link names no account, and an invitation may be in any organization's lane.
    const queued = await tx.rows<{ id: string; topic: string; lane: string; sealed: string }>(
      `SELECT id, topic, lane, payload ->> 'sealed' AS sealed FROM outbox
       WHERE topic = ANY ($1) AND (lane = topic || ':' || $2 OR $3)`,
      [MAIL_TOPICS, user.organizationId, traces.invitees.length > 0],
    );
    const theirs = queued.filter(({ topic, lane, sealed }) => {
      const mail = JSON.parse(this.secrets.decrypt(sealed, topic)) as SealedMail;
      // In another organization, the same address is another account.
      const addresses = lane.endsWith(user.organizationId) ? traces.addresses : [];
      return isTraceOf(
        { ...traces, addresses },
        { to: mail.to ?? mail.email ?? '', inviter: mail.content?.inviterName ?? '' },
      );
    });
    await tx.execute(DROP, [theirs.map((message) => message.id)]);
  }

  /** Never rejects: it runs after the commit, when the purge can no longer be refused. */
  async eraseFiles(traces: Traces): Promise<void> {
    const directory = path.join(this.settings.dataDir, 'mail');
    const report = (err: NodeJS.ErrnoException): void => {
      if (err.code !== 'ENOENT') this.logger.error({ err }, 'A purge could not clear a mail file');
    };
    for (const name of (await fs.readdir(directory).catch(report)) ?? []) {
      if (name.endsWith('.eml'))
        await eraseIfTrace(path.join(directory, name), traces).catch(report);
    }
  }
}

async function eraseIfTrace(file: string, traces: Traces): Promise<void> {
  const [headers] = (await fs.readFile(file, 'utf8')).split(/\r?\n\r?\n/, 1);
  const { default: PostalMime } = await import('postal-mime');
  const { to, subject = '' } = await PostalMime.parse(`${headers}\n\n`);
  if (isTraceOf(traces, { to: normalizeEmail(to?.[0]?.address ?? ''), inviter: subject }))
    await fs.rm(file);
}
