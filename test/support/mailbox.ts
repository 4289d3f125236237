import fs from 'node:fs';
import path from 'node:path';
import { simpleParser } from 'mailparser';
import { eventually, ok } from './client.js';

/** A mail as a reader sees it, with the link, its token and the code picked out. */
export async function readMail(source) {
  const mail = await simpleParser(source);
  const url = /^https?:\S+$/m.exec(mail.text)?.[0];
  return {
    ...mail,
    to: mail.to.value[0].address,
    link: url && new URL(url),
    token: url && new URL(url).searchParams.get('token'),
    code: /^\d{6}$/m.exec(mail.text)?.[0],
  };
}

/** Reads the files that a server without SMTP_URL writes. */
export class Mailbox {
  mails = new Map();
  taken = new Set();

  constructor(doorwell) {
    this.doorwell = doorwell;
  }

  /** Every mail to an address so far, oldest first, once nothing is left to send. */
  async all(to) {
    await eventually(
      async () =>
        (await this.doorwell.sql(`SELECT FROM outbox WHERE topic LIKE 'mail%'`)).length === 0,
    );
    const directory = path.join(this.doorwell.env.DATA_DIR, 'mail');
    for (const name of fs.existsSync(directory) ? fs.readdirSync(directory).sort() : []) {
      if (name.endsWith('.eml') && !this.mails.has(name))
        this.mails.set(name, await readMail(fs.readFileSync(path.join(directory, name))));
    }
    return [...this.mails.values()].filter((mail) => mail.to === to);
  }

  /** The newest mail with such a subject. Each is handed out once. */
  async take(to, subject) {
    const mails = await this.all(to);
    const mail = mails.findLast((mail) => subject.test(mail.subject) && !this.taken.has(mail));
    if (!mail) throw new Error(`No new ${subject} for ${to} among: ${mails.map((m) => m.subject)}`);
    this.taken.add(mail);
    return mail;
  }

  async code(to) {
    return (await this.take(to, /verification code/)).code;
  }

  async magicLink(app, email, more = {}) {
    await ok(app.public.post('users/magic-link', { email, ...more }));
    return this.take(email, /^Sign in to/);
  }

  async resetLink(app, email) {
    await ok(app.public.post('users/password/forgot', { email }));
    return this.take(email, /^Reset your/);
  }

  /** A signed-in user who has followed their verification link. */
  async verifiedUser(app, fields = {}) {
    const user = await app.newUser(fields);
    const { token } = await this.take(user.email, /^Verify your email/);
    await ok(app.public.post('users/email/verify', { token }));
    return user;
  }
}
