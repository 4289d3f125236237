import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Child } from './processes.js';
import { freePort, queryServer } from './stores.js';

const DEBIAN = '/usr/lib/postgresql';
const PROGRAMS = ['initdb', 'postgres', 'pg_basebackup'];

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
function findPrograms() {
  const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const found = [
    ...process.env.PATH.split(path.delimiter),
    ...versions.map((version) => path.join(DEBIAN, version, 'bin')),
  ].find((folder) => PROGRAMS.every((name) => fs.existsSync(`${folder}/${name}`)));
  if (!found) throw new Error("Install PostgreSQL's server, or put its initdb on the PATH");
  return found;
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid() !== 0) return undefined;
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** A temporary folder, and the user who owns it and runs a server in it. */
export function serverHome() {
  const user = unprivilegedUser();
  // Root's own temporary folder may be closed to others.
  const folder = fs.mkdtempSync(path.join(user ? '/tmp' : os.tmpdir(), 'doorwell-server-'));
  if (user) fs.chownSync(folder, user.uid, user.gid);
  return { user, folder };
}

/** A PostgreSQL of the test's own, in a temporary folder. */
export class PostgresProcess {
  create() {
    return this.fill('initdb', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8');
  }

  /** Follows `primary` by streaming replication. */
  createStandbyOf(primary) {
    return this.fill('pg_basebackup', '-d', primary.url, '-R', '-c', 'fast');
  }

  async fill(program, ...args) {
    Object.assign(this, serverHome(), { programs: findPrograms(), port: await freePort() });
    this.url = `postgres://postgres@127.0.0.1:${this.port}/postgres`;
    const filling = this.run(program, ...args, '-D', this.folder, '--no-sync');
    if ((await filling.exited) !== 0) throw new Error(filling.output);
    return this.start();
  }

  async start(...args) {
    // Only processes crash here, and what they wrote outlives them without an fsync (-F).
    this.child = this.run('postgres', '-h', '127.0.0.1', '-p', this.port, '-k', '', '-F', ...args);
    await this.child.waitFor('database system is ready to accept');
    return this;
  }

  sql(text, values?) {
    return queryServer(this.url, text, values);
  }

  /** Stops the server and all of its processes in their tracks. @returns what lets them go on */
  async freeze() {
    const others = await this.sql('SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()');
    const signal = (name) => {
      this.child.process.kill(name);
      for (const { pid } of others) if (fs.existsSync(`/proc/${pid}`)) process.kill(pid, name);
    };
    signal('SIGSTOP');
    return () => signal('SIGCONT');
  }

  /** Ends every session and writes a checkpoint. */
  stop() {
    return this.child.stop('SIGINT');
  }

  /** Quits at once. The next start replays the log. */
  crash() {
    return this.child?.stop('SIGQUIT');
  }

  async destroy() {
    await this.crash();
    if (this.folder) fs.rmSync(this.folder, { recursive: true, force: true });
  }

  run(program, ...args) {
    const env = { PGDATA: this.folder, LC_ALL: 'C' };
    return new Child(path.join(this.programs, program), args, { ...this.user, env, cwd: '/' });
  }
}
