import { Injectable } from '@nestjs/common';
import { type Attempt, Outbox, type Topic } from '../events/index.js';
import { Logger, negotiateLocale, Secrets, type Transaction } from '../platform/index.js';
import { brandingOf, type Organization, type Tenant } from '../tenancy/index.js';
import { MailTransport } from './mail-transport.js';
import { type MailContent, type MailContext, renderMail } from './templates/index.js';

/** In whose name a mail is written. */
export interface Sender {
  organization: Organization;
  tenant: Tenant | null;
  /** The language that the visitor is reading, for a recipient who has chosen none. */
  locale?: string;
}

/** A user is one. */
export interface Recipient {
  id?: string;
  email: string;
  locale?: string | null;
}

interface QueuedMail extends MailContext {
  to: string;
  content: MailContent;
  queuedAt: number;
}

const SEALED_AS = 'mail';

@Injectable()
export class Mailer {
  private readonly topic: Topic<{ sealed: string }> = {
    name: 'mail',
    retryDelaysSeconds: [2, 5, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 43_200],
    handle: ({ sealed }, attempt) =>
      this.deliver(JSON.parse(this.secrets.decrypt(sealed, SEALED_AS)) as QueuedMail, attempt),
  };

  constructor(
    private readonly outbox: Outbox,
    private readonly transport: MailTransport,
    private readonly secrets: Secrets,
    private readonly logger: Logger,
  ) {
    outbox.register(this.topic);
  }

  /** Sends the mail once the transaction has committed. Until then it waits encrypted. */
  queue(tx: Transaction, from: Sender, to: Recipient, content: MailContent): Promise<void> {
    const mail: QueuedMail = {
      to: to.email,
      content,
      branding: brandingOf(from.organization, from.tenant),
      locale: negotiateLocale([to.locale, from.locale, from.organization.defaultLocale]),
      queuedAt: Date.now(),
    };
    const sealed = this.secrets.encrypt(JSON.stringify(mail), SEALED_AS);
    // A lane for each organization, so that one's flood of mail delays no other's sign-in codes.
    const options = { lane: from.organization.id, userId: to.id };
    return this.outbox.add(tx, this.topic, { sealed }, options);
  }

  private async deliver(mail: QueuedMail, { id, signal }: Attempt): Promise<void> {
    const { content } = mail;
    if ('validMinutes' in content && Date.now() >= mail.queuedAt + content.validMinutes * 60_000) {
      this.logger.error({ message_id: id }, 'Dropped a mail: its link or code expired undelivered');
      return;
    }
    await unlessAborted(signal, this.transport.send(id, mail.to, renderMail(content, mail)));
  }
}

/** nodemailer takes no signal, and a shutdown cannot wait for a slow server. */
function unlessAborted(signal: AbortSignal, work: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new Error('The server is stopping'));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
