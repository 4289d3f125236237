import { decodeJwt } from 'jose';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();
let admin;
beforeAll(async () => (admin = await doorwell.admin()));

const DEFAULTS = {
  access_token_ttl: 900,
  account_lockout_cooldown_minutes: 15,
  account_lockout_threshold: 5,
  audit_retention_days: 90,
  authorization_code_ttl: 60,
  default_locale: 'en',
  id_token_ttl: 3600,
  invitation_ttl: 604800,
  launcher_token_ttl: 3600,
  magic_link_ttl: 900,
  password_reset_ttl: 3600,
  refresh_reuse_grace: 30,
  refresh_token_ttl: 604800,
  remember_me_ttl: 2592000,
  session_ttl: 86400,
  signing_key_rotation_days: 90,
};
const set = (key, value) => admin.put(`config/${key}`, { value });

test('every key is listed with its default, its type and a description', async () => {
  const { user } = await ok(admin.get('/api/dashboard/me'));
  const entries = await ok(admin.get('config'));
  expect(Object.fromEntries(entries.map(({ key, value }) => [key, value]))).toEqual({
    ...DEFAULTS,
    super_admin_user_id: user.id,
  });
  for (const entry of entries) {
    expect(entry.value_type).toBe(typeof entry.value);
    expect(entry.description).toMatch(/^\w.+\.$/);
    expect(await ok(admin.get(`config/${entry.key}`))).toEqual(entry);
  }
});

test('every key takes its default, and refuses another type or a value out of bounds', async () => {
  for (const [key, value] of Object.entries(DEFAULTS)) {
    for (const bad of [-1, 1.5, 2 ** 31, '900', '', true, [], {}]) {
      expect(await set(key, bad)).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', `${key} must be`);
    }
    expect(await set(key, null)).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', 'is required');
    expect(await ok(set(key, value))).toMatchObject({ value, updated_at: expect.any(String) });
  }
});

test('zero switches off what can be off, and is refused for a lifetime', async () => {
  expect((await ok(set('signing_key_rotation_days', 0))).value).toBe(0);
  expect(await set('access_token_ttl', 0)).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', 'from 1');
  expect(await set('session_ttl', 59)).toBeRefused(400, 'VALIDATION_INVALID_FORMAT', 'from 60');
});

test("an unknown key is 404, and the first operator's id is read-only", async () => {
  for (const key of ['nonsense', 'constructor', '__proto__']) {
    expect(await admin.get(`config/${key}`)).toBeRefused(404, 'RESOURCE_NOT_FOUND', 'key');
    expect(await set(key, 1)).toBeRefused(404, 'RESOURCE_NOT_FOUND', 'key');
  }
  expect(await set('super_admin_user_id', 'x')).toBeRefused(403, 'RESOURCE_PROTECTED', 'read-only');
});

test('a new value is in force at once, and is audited with the one before it', async () => {
  const app = await doorwell.newApp();
  const user = await app.newUser();
  await ok(set('access_token_ttl', 123));
  const { exp, iat } = decodeJwt((await ok(app.login(user))).access_token);
  expect(exp - iat).toBe(123);

  const [entry] = await doorwell.sql(
    `SELECT actor_id, metadata FROM audit_entries WHERE type = 'config.updated' ORDER BY position DESC`,
  );
  expect(entry).toEqual({
    actor_id: (await ok(admin.get('config/super_admin_user_id'))).value,
    metadata: { key: 'access_token_ttl', value: 123, previous: 900 },
  });

  await ok(set('default_locale', 'de'));
  expect((await ok(admin.post('organizations', { name: 'Berlin' }))).default_locale).toBe('de');
});
