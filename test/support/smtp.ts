import { SMTPServer } from 'smtp-server';
import { freePort } from './stores.js';

/** A mail server that remembers whom it took a mail for, across stops and starts. */
export class SmtpSink {
  recipients = [];

  async start() {
    this.port ??= await freePort();
    this.url = `smtp://127.0.0.1:${this.port}`;
    this.server = new SMTPServer({
      disabledCommands: ['STARTTLS', 'AUTH'],
      disableReverseLookup: true,
      closeTimeout: 1,
      onData: (stream, { envelope }, accept) =>
        stream.resume().on('end', () => {
          this.recipients.push(...envelope.rcptTo.map(({ address }) => address));
          accept();
        }),
    });
    await new Promise((resolve, reject) => {
      // Once it listens, an error is a sender that was killed.
      this.server.on('error', reject).listen(this.port, '127.0.0.1', resolve);
    });
    return this;
  }

  async stop() {
    if (this.server) await new Promise((resolve) => this.server.close(resolve));
  }
}
