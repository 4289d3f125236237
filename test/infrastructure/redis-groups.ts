import fs from 'node:fs';
import path from 'node:path';
import { eventually } from '../support/client.js';
import { Child } from '../support/processes.js';
import { freePort } from '../support/stores.js';

const SLOT_RANGES = [
  [0, 5460],
  [5461, 10922],
  [10923, 16383],
];

/** @returns three primaries that share the slots */
export async function startCluster(site, startOne = (...args) => site.redis(...args)) {
  const nodes = [];
  for (const range of SLOT_RANGES) {
    const busPort = await freePort();
    const node = await startOne('--cluster-enabled', 'yes', '--cluster-port', busPort);
    await node.call('CLUSTER', 'ADDSLOTSRANGE', ...range);
    await nodes[0]?.call('CLUSTER', 'MEET', '127.0.0.1', node.port, busPort);
    nodes.push(node);
  }
  for (const node of nodes) {
    await eventually(async () => (await node.call('CLUSTER', 'INFO')).includes('state:ok'));
  }
  return nodes;
}

/** A Sentinel that watches `primary` as `main`, and decides alone. @returns its port */
export async function startSentinel(site, primary, ...lines) {
  const port = await freePort();
  const file = path.join(primary.folder, 'sentinel.conf');
  const watch = [
    `sentinel monitor main 127.0.0.1 ${primary.port} 1`,
    'sentinel down-after-milliseconds main 2000',
    'sentinel failover-timeout main 5000',
  ];
  const all = ['bind 127.0.0.1', `port ${port}`, ...watch, ...lines];
  fs.writeFileSync(file, all.join('\n').replaceAll('$PORT', port));
  const child = new Child('redis-server', [file, '--sentinel'], { cwd: primary.folder });
  site.after(() => child.stop('SIGKILL'));
  await child.waitFor('+monitor');
  return { port, child };
}

export const hostsOf = (servers) => servers.map(({ port }) => `127.0.0.1:${port}`).join();
