import { eventually, ok, race } from '../support/client.js';
import { queryServer } from '../support/stores.js';
import { useSite } from './site.js';

const site = useSite();

test('assignments that shared a flush survive a crash right after their replies', async () => {
  const url = await site.newDatabase();
  const node = await site.node({ DATABASE_URL: url }).start();
  const { backend } = await node.newApp();
  const role = await ok(
    backend.post('roles', { name: 'r', display_name: 'R', permissions: ['a:b'] }),
  );
  // With this process of our server stopped, only a commit that waits for the log writes it.
  const [{ pid }] = await site.postgres.sql(
    `SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'`,
  );
  process.kill(pid, 'SIGSTOP');
  const { tally } = await race(20, (n) => backend.post(`users/u${n}/roles`, { role_id: role.id }))
    // The server then drops its memory, and recovers from what is on disk.
    .finally(() => process.kill(pid, 'SIGKILL'));
  expect(tally).toEqual({ 201: 20 });

  await site.postgres.child.waitFor('automatic recovery in progress');
  const held = await eventually(() =>
    queryServer(url, 'SELECT FROM role_assignments WHERE role_id = $1', [role.id]).catch(
      () => undefined,
    ),
  );
  expect(held).toHaveLength(20);
});
