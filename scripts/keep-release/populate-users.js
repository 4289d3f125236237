import fs from 'node:fs';
import path from 'node:path';
import argon2 from 'argon2';
import bcrypt from 'bcrypt';
import { generateSecret } from 'otplib';
import { APP_ORIGIN } from '../../test/released/browser.js';
import { Authenticator } from '../../test/support/authenticator.js';
import { eventually, ok } from '../../test/support/client.js';
import { enrollTotp } from '../../test/support/factors.js';
import { readMail } from '../../test/support/mailbox.js';

const accountOf = (name) => ({
  email: `${name}@acme.example`,
  password: `pässword of ${[...name].reverse().join('')} 🔑`,
});

async function idOf({ admin }, { email }) {
  const users = await ok(admin.get('organizations/acme/users?per_page=100'));
  return users.find((user) => user.email === email).id;
}

export async function addUser(app, name) {
  const account = accountOf(name);
  const { id } = await app.register({ ...account, name, metadata: { born: 1815, tags: ['ü'] } });
  await ok(app.admin.post(`users/${id}/verify-email`));
  return { id, ...account };
}

async function signedIn(app, user) {
  return { ...user, client: app.public.bearer((await ok(app.login(user))).access_token) };
}

export async function addTotpUser(app) {
  const user = await addUser(app, 'grace');
  const { secret, backup_codes } = await enrollTotp(await signedIn(app, user));
  const [spentBackupCode, backupCode] = backup_codes;
  const { challenge_token } = await ok(app.login(user));
  await ok(app.public.post('users/mfa/verify', { challenge_token, code: spentBackupCode }));
  return { ...user, secret, spentBackupCode, backupCode };
}

export async function addPasskeyUser(app) {
  const user = await addUser(app, 'hedy');
  const authenticator = new Authenticator(APP_ORIGIN);
  await ok(authenticator.register(await signedIn(app, user), { name: 'Laptop' }));
  await ok(authenticator.signIn(app));
  const { id, count, userHandle, keys } = authenticator;
  const privateKey = keys.privateKey.export({ format: 'jwk' });
  return { ...user, passkey: { id, count, userHandle, privateKey } };
}

export async function addSuspendedUser(app) {
  const user = await addUser(app, 'mallory');
  await ok(app.admin.post(`users/${user.id}/suspend`, { reason: 'Chargeback' }));
  return user;
}

/** They never sign in here, so the foreign hash is what stays stored. */
export async function addImportedUser(app) {
  const user = { ...accountOf('alan'), secret: generateSecret() };
  const row = [user.email, await bcrypt.hash(user.password, 4), user.secret, true];
  const form = new FormData();
  const csv = `email,password_hash,totp_secret,email_verified\n${row.join()}\n`;
  form.set('file', new Blob([csv]), 'users.csv');
  const encoded = new Response(form);
  const imports = 'organizations/acme/user-imports';
  const uploader = app.admin.with({ 'content-type': encoded.headers.get('content-type') });
  const { id } = await ok(uploader.post(imports, await encoded.blob()));
  await eventually(async () => (await ok(app.admin.get(`${imports}/${id}`))).status === 'done');
  return { id: await idOf(app, user), ...user };
}

/** An exported manifest has no users, so this one covers the sections that have. */
export async function addProvisionedUser(app) {
  const user = accountOf('edsger');
  const who = { organization_slug: 'acme', email: user.email };
  const inNotes = { ...who, application_slug: 'notes' };
  const manifest = {
    version: '1.0',
    users: [{ ...who, email_verified: true, password_hash: await argon2.hash(user.password) }],
    user_role_assignments: [{ ...inNotes, role_slug: 'editor', scope: 'workspace:1' }],
    user_claim_values: [{ ...inNotes, claim_name: 'plan', value: 'silver' }],
  };
  await ok(app.admin.post('import', { manifest, mode: 'merge' }));
  return { user: { id: await idOf(app, user), ...user }, manifest };
}

function mailTo(release, email, subject) {
  const directory = path.join(release.env.DATA_DIR, 'mail');
  return eventually(async () => {
    const names = fs.readdirSync(directory).filter((name) => name.endsWith('.eml'));
    const mails = await Promise.all(
      names.map((name) => readMail(fs.readFileSync(path.join(directory, name)))),
    );
    return mails.find((mail) => mail.to === email && subject.test(mail.subject));
  });
}

export async function addForgetfulUser(release, app) {
  const user = await addUser(app, 'kurt');
  await ok(app.public.post('users/password/forgot', { email: user.email }));
  return { ...user, resetToken: (await mailTo(release, user.email, /^Reset/)).token };
}

export async function addInvitedUser(release, app, role) {
  const { email } = accountOf('barbara');
  const roles = [{ role_id: role.id, scope: 'workspace:3' }];
  const { user_id } = await ok(app.backend.post('invitations', { email, roles }));
  return { id: user_id, email, link: (await mailTo(release, email, /invit/)).link.href };
}
