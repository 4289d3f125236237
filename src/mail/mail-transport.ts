import fs from 'node:fs/promises';
import path from 'node:path';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { createTransport, type SendMailOptions, type Transporter } from 'nodemailer';
import { Logger, Settings } from '../platform/index.js';
import type { RenderedMail } from './templates/index.js';

/** nodemailer's own run to minutes, in which a silent server would hold up all other mail. */
const TIMEOUTS = { connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 60_000 };

/** Hands mail to `SMTP_URL`, or without one writes it to `DATA_DIR/mail`. */
@Injectable()
export class MailTransport implements OnApplicationShutdown {
  private readonly smtp?: Transporter;
  private readonly composer = createTransport({ streamTransport: true, buffer: true });

  constructor(
    private readonly settings: Settings,
    private readonly logger: Logger,
  ) {
    if (settings.smtpUrl) this.smtp = createTransport({ ...TIMEOUTS, url: settings.smtpUrl });
  }

  /** @param id the same on every attempt, so that a mailbox can recognise a repeat */
  async send(id: string, address: string, mail: RenderedMail): Promise<void> {
    const message: SendMailOptions = {
      ...mail,
      from: this.settings.mailFrom,
      to: { name: '', address },
      messageId: `<${id}@${new URL(this.settings.publicUrl).hostname}>`,
      headers: { 'Auto-Submitted': 'auto-generated' }, // RFC 3834: no out-of-office replies
    };
    if (this.smtp) await this.smtp.sendMail(message);
    else await this.writeFile(id, message);
  }

  onApplicationShutdown(): void {
    this.smtp?.close();
  }

  private async writeFile(id: string, message: SendMailOptions): Promise<void> {
    const composed = await this.composer.sendMail(message);
    const directory = path.join(this.settings.dataDir, 'mail');
    const file = path.join(directory, `${new Date().toISOString().replaceAll(':', '')}-${id}.eml`);
    const draft = path.join(directory, `.${id}`);
    await fs.mkdir(directory, { recursive: true, mode: 0o700 });
    // Renamed into place, so that whoever watches the directory never reads half a mail.
    await fs.writeFile(draft, composed.message, { mode: 0o600 });
    await fs.rename(draft, file);
    this.logger.info({ file }, 'SMTP_URL is not set, so a mail was written to a file');
  }
}
