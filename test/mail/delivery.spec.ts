import fs from 'node:fs';
import path from 'node:path';
import { SMTPServer } from 'smtp-server';
import { Mailer } from '../../src/core/mail/index.js';
import { TenancyService } from '../../src/core/tenancy/index.js';
import { Database } from '../../src/platform/index.js';
import { eventually, ok } from '../support/client.js';
import { unique } from '../support/deployment.js';
import { useDoorwell } from '../support/doorwell.js';
import { Mailbox, readMail } from '../support/mailbox.js';
import { freePort } from '../support/stores.js';

const received = [];
/** What RCPT TO is answered, by address. */
const replies = new Map();
let port,
  listener,
  refusals = 0,
  slowMailboxes;

async function startSmtp() {
  listener = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _, done) =>
      username === 'doorwell' && password === 'p@ss'
        ? done(null, { user: username })
        : done(new Error('No')),
    onRcptTo: async ({ address }, _, done) => {
      if (address.startsWith('slow')) await slowMailboxes;
      const [responseCode, text] = replies.get(address) ?? [];
      done(text && Object.assign(new Error(text), { responseCode }));
    },
    onData: async (stream, { envelope }, done) => {
      const mail = {
        ...(await readMail(stream)),
        recipients: envelope.rcptTo.map((to) => to.address),
      };
      const isRefused = refusals-- > 0;
      received.push({ ...mail, isRefused });
      done(isRefused ? Object.assign(new Error('Greylisted'), { responseCode: 451 }) : null);
    },
  });
  await new Promise((resolve) => listener.listen(port, '127.0.0.1', resolve));
}
const stopSmtp = () => new Promise((resolve) => listener.close(resolve));

const smtpSettings = () => ({
  SMTP_URL: `smtp://doorwell:p%40ss@127.0.0.1:${port}`,
  MAIL_FROM: 'Accounts <accounts@example.org>',
});

const doorwell = useDoorwell(async () => {
  port = await freePort();
  await startSmtp();
  return smtpSettings();
});
afterAll(stopSmtp);

const mailTo = (email) =>
  eventually(() => received.find((mail) => mail.to === email && !mail.isRefused));
const firstFailure = () =>
  eventually(
    async () =>
      (await doorwell.sql(`SELECT FROM outbox WHERE topic = 'mail' AND attempts > 0`)).length,
  );
const retryNow = () => doorwell.sql('UPDATE outbox SET due_at = now() WHERE lease IS NULL');

test("a mail has both parts, the application's branding and a link that works", async () => {
  const app = await doorwell.newApp({
    settings: { branding: { company_name: 'Acme <b>', primary_color: '#aa0011' } },
  });
  const { email } = await app.register();

  const mail = await mailTo(email);
  expect(mail).toMatchObject({ subject: 'Verify your email for Acme <b>', recipients: [email] });
  expect(mail.from.value).toEqual([{ name: 'Accounts', address: 'accounts@example.org' }]);
  expect(mail.html).toContain('#aa0011');
  expect(mail.html).toContain(mail.token);
  expect(mail.html).not.toContain('<b>');
  await ok(app.public.post('users/email/verify', { token: mail.token }));
});

test("the language is the user's, or else the organization's", async () => {
  const app = await doorwell.newApp();
  await app.configureOrganization({ default_locale: 'de' });
  const { id, email } = await app.register();
  expect((await mailTo(email)).html).toContain('lang="de"');

  received.length = 0;
  await doorwell.sql(`UPDATE users SET locale = 'es-MX' WHERE id = $1`, [id]);
  await ok(app.public.post('users/password/forgot', { email }));
  expect((await mailTo(email)).html).toContain('lang="es"');
});

test('while the server is down the request succeeds, and the mail waits encrypted across a restart', async () => {
  const app = await doorwell.newApp();
  await stopSmtp();
  const { email } = await app.register();
  await firstFailure();
  const waiting = await doorwell.dump();

  await doorwell.restart(smtpSettings());
  await startSmtp();
  await retryNow();

  const { token } = await mailTo(email);
  expect(waiting).not.toContain(token);
  expect(JSON.stringify(doorwell.logs)).not.toContain(token);
  await ok(app.public.post('users/email/verify', { token }));
});

test('a mail that was turned away comes again under the same Message-ID', async () => {
  const app = await doorwell.newApp();
  refusals = 1;
  const { email } = await app.register();
  await mailTo(email);

  const [first, second, ...more] = received.filter((mail) => mail.to === email);
  expect([first.isRefused, second.isRefused, more]).toEqual([true, false, []]);
  expect(second.messageId).toBe(first.messageId);
});

test.each([
  [
    550,
    '5.1.1 <sender@example.com>: Recipient address rejected: User unknown in relay recipient table',
    'failed',
  ],
  [553, 'No such mailbox', 'failed'],
  [450, '4.2.0 Greylisted', 'retrying'],
  [530, 'Log in first', 'retrying'],
  [554, '5.7.1 Access denied', 'retrying'],
  [550, 'relay not permitted', 'retrying'],
  [550, '5.1.0 Sender address rejected', 'retrying'],
])('a recipient who is answered %i %s leaves the mail %s', async (code, text, state) => {
  const app = await doorwell.newApp();
  const email = `${unique('refused')}@example.com`;
  replies.set(email, [code, text]);
  const { id } = await app.register({ email });
  const waiting = () =>
    doorwell.sql(`SELECT attempts FROM outbox WHERE topic = 'mail' AND user_id = $1`, [id]);
  await eventually(
    async () =>
      (await doorwell.sql('SELECT FROM mail_records WHERE user_id = $1 AND attempts > 0', [id]))
        .length,
  );
  await eventually(async () => (await waiting()).every(({ attempts }) => attempts > 0));

  expect(await waiting()).toHaveLength(state === 'failed' ? 0 : 1);
  expect(
    await doorwell.sql('SELECT state, last_error FROM mail_records WHERE user_id = $1', [id]),
  ).toEqual([{ state, last_error: expect.stringContaining(text) }]);
  await doorwell.sql('DELETE FROM outbox WHERE user_id = $1', [id]);
});

test("a magic link does not wait for its organization's invitations", async () => {
  const app = await doorwell.newApp();
  const { email } = await app.register();
  let release;
  slowMailboxes = new Promise((resolve) => (release = resolve));
  try {
    for (let n = 0; n < 12; n++)
      await ok(app.backend.post('invitations', { email: `slow${n}@example.com` }));
    await ok(app.public.post('users/magic-link', { email }));
    await eventually(
      () => received.find((mail) => mail.to === email && /^Sign in/.test(mail.subject)),
      8000,
    );
  } finally {
    release();
  }
  await mailTo('slow11@example.com');
});

test('a code that expired while it waited is not sent', async () => {
  const tenant = await doorwell.get(TenancyService).builtIn();
  const [from, to] = [{ organization: tenant.organization, tenant }, { email: 'late@example.com' }];
  const content = { kind: 'signInCode', code: '123456', validMinutes: 0 };
  await doorwell
    .get(Database)
    .transaction((tx) => doorwell.get(Mailer).queue(tx, from, to, content));

  await eventually(() => JSON.stringify(doorwell.logs).includes('expired undelivered'));
  expect(received.filter((mail) => mail.to === to.email)).toEqual([]);
});

test('without SMTP_URL a mail becomes a private file, and the log says where', async () => {
  await doorwell.restart();
  const { email } = await (await doorwell.newApp()).register();
  await new Mailbox(doorwell).take(email, /^Verify/);

  const { file } = doorwell.logs.findLast((line) => line.file);
  expect(path.dirname(file)).toBe(path.join(doorwell.env.DATA_DIR, 'mail'));
  expect((await readMail(fs.readFileSync(file))).to).toBe(email);
  expect(fs.statSync(file).mode & 0o077).toBe(0);
});
