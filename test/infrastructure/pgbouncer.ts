import fs from 'node:fs';
import path from 'node:path';
import { serverHome } from '../support/postgres.js';
import { Child } from '../support/processes.js';
import { freePort } from '../support/stores.js';

/** A PgBouncer of the test's own, with its defaults, in front of one database. */
export class PgBouncerProcess {
  /** @returns the database's URL through the pooler */
  async start(url, settings) {
    const { user, folder } = serverHome();
    this.folder = folder;
    const { hostname, port, username } = new URL(url);
    const all = {
      listen_addr: '127.0.0.1',
      listen_port: await freePort(),
      unix_socket_dir: '',
      auth_type: 'any',
      ...settings,
    };
    const lines = [
      '[databases]',
      `* = host=${hostname} port=${port} user=${username}`,
      '[pgbouncer]',
      ...Object.entries(all).map(([name, value]) => `${name} = ${value}`),
    ];
    fs.writeFileSync(path.join(folder, 'pgbouncer.ini'), lines.join('\n'));
    const env = { PATH: `${process.env.PATH}:/usr/sbin` };
    this.child = new Child('pgbouncer', ['pgbouncer.ini'], { ...user, env, cwd: folder });
    await this.child.waitFor('process up');
    return Object.assign(new URL(url), { port: all.listen_port }).href;
  }

  async stop() {
    await this.child?.stop('SIGKILL');
    if (this.folder) fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
