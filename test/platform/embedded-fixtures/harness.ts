import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { startEmbeddedDatabase } from '../../../src/platform/database/embedded/index.js';
import { copyCluster, initialisedCluster } from '../../support/initialised-cluster.js';

export const fixture = (name) => fileURLToPath(new URL(name, import.meta.url));

const cleanups = [];

/** Undoes, newest first, whatever the helpers below have made. */
export async function cleanUp() {
  while (cleanups.length > 0) await cleanups.pop()();
}

export function emptyDirectory() {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-embedded-'));
  cleanups.push(() => fs.rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export async function initialisedDirectory() {
  const dataDir = emptyDirectory();
  copyCluster(await initialisedCluster(), dataDir);
  return dataDir;
}

export async function start(dataDir, options = {}) {
  const database = await startEmbeddedDatabase(dataDir, options);
  cleanups.push(() => database.stop());
  return database;
}

/** A client that collects its connection errors and notifications. */
export async function connect(database, config = {}) {
  const client = Object.assign(new pg.Client({ ...database.connection, ...config }), {
    errors: [],
    heard: [],
  });
  client.on('error', (error) => client.errors.push(error));
  client.on('notification', ({ channel, payload }) => client.heard.push(`${channel}:${payload}`));
  await client.connect();
  return client;
}

/** The first column of the first row. */
export async function scalar(client, query, values?) {
  const { rows } = await client.query(query, values);
  return Object.values(rows[0])[0];
}

export async function until(condition) {
  const deadline = Date.now() + 60_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
    await setTimeout(5);
  }
}

/** Runs `child.js` on the directory, and gathers the lines that it prints. */
export function startChild(mode, dataDir, env = {}) {
  const child = fork(fixture('child.js'), [mode, dataDir], {
    execArgv: [],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
    env: { ...process.env, ...env },
  });
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  const closed = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), closed);
  cleanups.push(kill);
  return { lines: () => output.split('\n').slice(0, -1), closed, kill };
}
