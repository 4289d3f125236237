import { setTimeout as sleep } from 'node:timers/promises';
import { assign, newPolicy, newTeam } from '../authorization/support.js';
import { eventually, ok } from '../support/client.js';
import { RedisProcess, ServerProcess } from '../support/processes.js';
import { createStores } from '../support/stores.js';
import { newGroup, TestWorkspace } from '../workspaces/support.js';

const USER = 'ada';
const PERMISSION = 'posts:edit';
const PATIENCE_MS = 600_000;

const redis = new RedisProcess();
let stores, nodes, app;

beforeAll(async () => {
  stores = await createStores();
  await redis.start();
  const env = { ...stores.env, REDIS_URL: redis.url };
  nodes = [new ServerProcess(env), new ServerProcess(env)];
  await nodes[0].start();
  await nodes[1].start({ PUBLIC_URL: nodes[0].url });
});
beforeEach(async () => (app = await nodes[0].newApp()));
afterAll(async () => {
  await Promise.all((nodes ?? []).map((node) => node.stop('SIGKILL')));
  await redis.stop();
  await stores.drop();
});

const checkOn = (node, user_id = USER) =>
  ok(app.backend.on(node).post('authz/check', { user_id, permission: PERMISSION }));
const canOn = async (node, user = USER) => (await checkOn(node, user)).allowed;

/** Whether a credential gets in. Any refusal but the expected one is an error. */
async function getsIn(pending, code) {
  const reply = await pending;
  if (reply.status !== 200) expect(reply).toBeRefused(401, code);
  return reply.status === 200;
}

/**
 * Grants and revokes on one node, and asks the other as soon as each write is answered. The nodes
 * swap every second round, so each is asked both with and without an entry of its own to distrust.
 * @param bystanders loops that ask all the while, so that cache fills overlap the writes. Their
 *   answers are judged too, whenever no write was under way.
 */
async function expectNeverStale({ grant, revoke, ask = canOn }, { rounds, bystanders = 0 }) {
  const wrong = [];
  let settled; // what is true, or nothing during a write
  let done = false;
  async function judge(node) {
    const before = settled;
    const answer = await ask(node);
    if (before && before === settled && answer !== before.allowed) wrong.push(before);
  }
  async function keepAsking(node) {
    while (!done) await judge(node);
  }
  async function keepWriting() {
    for (let round = 0; round < rounds; round++) {
      const [writer, reader] = round % 4 < 2 ? nodes : nodes.toReversed();
      for (const [write, allowed] of [
        [grant, true],
        [revoke, false],
      ]) {
        settled = undefined;
        await ok(write(app.backend.on(writer), writer));
        settled = { round, allowed };
        await judge(reader);
      }
    }
  }
  await Promise.all([
    keepWriting().finally(() => (done = true)),
    ...Array.from({ length: bystanders }, (_, index) => keepAsking(nodes[index % 2])),
  ]);
  expect(wrong).toEqual([]);
}

/** The role comes through a group, so it stays, and only the workspace decides whether it counts. */
async function workspaceScene() {
  const [workspace, user] = [await TestWorkspace.create(app), await app.register()];
  const { scope } = workspace;
  await newGroup(app.backend, {
    members: [user.id],
    roles: [[await app.newRole([PERMISSION]), { scope }]],
  });
  const question = { user_id: user.id, permission: PERMISSION, scope };
  const ask = async (node) =>
    (await ok(app.backend.on(node).post('authz/check', question))).allowed;
  return { workspace, user, ask };
}

/** Each sets the scene with access denied, and returns how to give and take it. */
const CHANGES = {
  async 'an assignment'() {
    const role = await app.newRole([PERMISSION]);
    return {
      grant: (api) => assign(api, USER, role),
      revoke: (api) => api.delete(`users/${USER}/roles/${role.id}`),
    };
  },
  async "a role's permissions"() {
    const { id } = await app.grant(USER, ['other:thing']);
    const setTo = (permissions) => (api) => api.put(`roles/${id}`, { permissions });
    return { grant: setTo([PERMISSION]), revoke: setTo([]) };
  },
  async 'team membership'() {
    const { id } = await newTeam(app.backend, { roles: [await app.newRole([PERMISSION])] });
    return {
      grant: (api) => api.post(`teams/${id}/members`, { user_id: USER }),
      revoke: (api) => api.delete(`teams/${id}/members/${USER}`),
    };
  },
  async "a team's role"() {
    const role = await app.newRole([PERMISSION]);
    const { id } = await newTeam(app.backend, { members: [USER] });
    return {
      grant: (api) => api.post(`teams/${id}/roles`, { role_id: role.id }),
      revoke: (api) => api.delete(`teams/${id}/roles/${role.id}`),
    };
  },
  async 'group membership'() {
    const { id } = await app.register();
    const group = await newGroup(app.backend, { roles: [await app.newRole([PERMISSION])] });
    const path = `groups/${group.id}/members/${id}`;
    return {
      grant: (api) => api.put(path),
      revoke: (api) => api.delete(path),
      ask: (node) => canOn(node, id),
    };
  },
  async 'workspace membership'() {
    const { workspace, user, ask } = await workspaceScene();
    return {
      grant: (api) => workspace.put(user, [], api),
      revoke: (api) => workspace.remove(user, api),
      ask,
    };
  },
  async "a workspace's status"() {
    const { workspace, user, ask } = await workspaceScene();
    await ok(workspace.put(user));
    await workspace.setStatus('suspended');
    const setTo = (status) => (api) => api.put(workspace.path, { status });
    return { grant: setTo('active'), revoke: setTo('suspended'), ask };
  },
  async 'an attribute'() {
    await app.grant(USER, [PERMISSION]);
    await newPolicy(app, PERMISSION, 'user.trained == true');
    return {
      grant: (api) => api.put(`users/${USER}/attributes`, { attributes: { trained: true } }),
      revoke: (api) => api.delete(`users/${USER}/attributes/trained`),
    };
  },
  async 'a policy'() {
    await app.grant(USER, [PERMISSION]);
    const { id } = await newPolicy(app, PERMISSION, 'user.id == "bob"');
    const admit = (user) => (api) =>
      api.put(`policies/${id}`, { expression: `user.id == "${user}"` });
    return { grant: admit(USER), revoke: admit('bob') };
  },
  async 'an API key'() {
    let reply = await app.backend.post('api-keys');
    return {
      grant: async (api) => (reply = await api.post('api-keys')),
      revoke: (api) => api.delete(`api-keys/${reply.body.data.id}`),
      ask: (node) =>
        getsIn(
          app.public.on(node).bearer(reply.body.data.key).get('policies'),
          'AUTH_INVALID_API_KEY',
        ),
    };
  },
  async 'a session'() {
    const { id, email, password } = await app.register();
    let reply = await app.login({ email, password });
    return {
      grant: async (api) => (reply = await api.post('users/login', { email, password })),
      revoke: (api) => api.post('users/logout', { refresh_token: reply.body.data.refresh_token }),
      ask: (node) =>
        getsIn(
          app.public.on(node).bearer(reply.body.data.access_token).get(`users/${id}/permissions`),
          'AUTH_TOKEN_REVOKED',
        ),
    };
  },
  async 'a suspension'() {
    const { id } = await app.register();
    await app.grant(id, [PERMISSION]);
    await ok(app.backend.post(`users/${id}/suspend`));
    return {
      grant: (api) => api.post(`users/${id}/unsuspend`),
      revoke: (api) => api.post(`users/${id}/suspend`),
      ask: (node) => canOn(node, id),
    };
  },
};

function neverStale() {
  test(
    '1,000 rounds of grant, check, revoke, check give no wrong answer',
    async () => {
      await expectNeverStale(await CHANGES['an assignment'](), { rounds: 1000 });
    },
    PATIENCE_MS,
  );

  test(
    'nor do 1,000 rounds under concurrent checks',
    async () => {
      await expectNeverStale(await CHANGES['an assignment'](), { rounds: 1000, bystanders: 2 });
    },
    PATIENCE_MS,
  );

  test.each(Object.keys(CHANGES).slice(1))('nor does a change to %s', async (name) => {
    await expectNeverStale(await CHANGES[name](), { rounds: 20, bystanders: 2 });
  });

  test('an assignment that is cached on both nodes still expires on time', async () => {
    const role = await app.newRole([PERMISSION]);
    const expiry = Date.now() + 2000;
    await ok(assign(app.backend, USER, role, { expires_at: new Date(expiry).toISOString() }));
    for (const node of nodes) expect(await canOn(node)).toBe(true);
    await sleep(expiry - Date.now() + 5);
    for (const node of nodes)
      expect(await checkOn(node)).toMatchObject({ allowed: false, cached: true });
  });
}

describe('with Redis', () => {
  test('one node answers from what the other loaded', async () => {
    let attempt = 0;
    // The write to Redis is not waited for, so the second node may come too early for it.
    await eventually(async () => {
      const user = `user-${attempt++}`;
      expect((await checkOn(nodes[0], user)).cached).toBe(false);
      return (await checkOn(nodes[1], user)).cached;
    });
  });

  neverStale();
});

describe('with Redis stopped', () => {
  beforeAll(() => redis.stop());
  neverStale();
});
