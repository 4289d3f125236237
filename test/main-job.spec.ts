import { createRemoteJWKSet, jwtVerify } from 'jose';
import { ok } from './support/client.js';
import { useDoorwell } from './support/doorwell.js';

const doorwell = useDoorwell();

test('a user signs in, is allowed by a role, and is denied the moment it is revoked', async () => {
  const app = await doorwell.newApp();
  const user = await app.newUser();

  const jwks = createRemoteJWKSet(new URL(`${app.issuer}/.well-known/jwks.json`));
  const { payload } = await jwtVerify(user.access_token, jwks, {
    issuer: app.issuer,
    audience: app.id,
  });
  expect(payload.sub).toBe(user.id);

  expect(await app.can(user.id, 'posts:write')).toBe(false);
  const role = await app.grant(user.id, ['posts:*']);
  expect(await app.can(user.id, 'posts:write')).toBe(true);
  await ok(app.backend.delete(`users/${user.id}/roles/${role.id}`));
  expect(await app.can(user.id, 'posts:write')).toBe(false);
});

test('after a restart everything is still there', async () => {
  const app = await doorwell.newApp();
  const user = await app.newUser();
  await app.grant(user.id, ['posts:read']);

  await doorwell.restart();

  expect(await app.can(user.id, 'posts:read')).toBe(true);
  expect(await ok(user.client.get(`users/${user.id}/profile`))).toMatchObject({
    email: user.email,
  });
  await ok(app.public.post('users/token/refresh', { refresh_token: user.refresh_token }));
  await ok(app.login(user));
  await ok(app.admin.get(`applications/${app.id}`));
});
