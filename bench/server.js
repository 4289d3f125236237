// A server process with a database of its own, on a PostgreSQL on this machine.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';

const SERVER = new URL(
  process.env.BENCH_DATABASE_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
);
const MAIN = path.join(import.meta.dirname, '../dist/src/main.js');
const OPERATOR = { email: 'bench@doorwell.test', password: randomBytes(16).toString('hex') };

/** Calls `work` with the default application's id, its API and the database, then cleans up. */
export async function withServer(work) {
  if (!['127.0.0.1', 'localhost', '[::1]'].includes(SERVER.hostname)) {
    throw new Error('BENCH_DATABASE_URL must name a server on loopback.');
  }
  const name = `doorwell_bench_${randomBytes(6).toString('hex')}`;
  const url = Object.assign(new URL(SERVER), { pathname: name }).href;
  const [cluster, database] = [new pg.Client(SERVER.href), new pg.Client(url)];
  const origin = `http://127.0.0.1:${await freePort()}`;
  await cluster.connect();
  await cluster.query(`CREATE DATABASE ${name}`);
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), `${name}-`));
  const server = spawn(process.execPath, [MAIN], {
    cwd: directory,
    stdio: ['ignore', 'pipe', 'inherit'],
    env: {
      PORT: new URL(origin).port,
      PUBLIC_URL: origin,
      DATABASE_URL: url,
      ADMIN_EMAIL: OPERATOR.email,
      ADMIN_PASSWORD: OPERATOR.password,
    },
  });
  const exited = once(server, 'close');
  try {
    await new Promise((resolve, reject) => {
      server.stdout.on('data', (chunk) => chunk.includes('Doorwell is ready') && resolve());
      exited.then(() => reject(new Error('The server did not start.')));
    });
    await database.connect();
    const { rows } = await database.query(`SELECT id FROM applications WHERE slug = 'default'`);
    const applicationId = rows[0].id;
    const base = `${origin}/api/v1/applications/${applicationId}`;
    const { key } = (await client(base, await signIn(origin))('POST', 'api-keys', {})).data;
    return await work({ applicationId, database, api: client(base, { 'x-api-key': key }) });
  } finally {
    server.kill();
    await Promise.all([exited, database.end()]);
    await cluster.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await cluster.end();
    fs.rmSync(directory, { recursive: true });
  }
}

function client(base, headers) {
  return async (method, route, body) => {
    const response = await fetch(`${base}/${route}`, {
      method,
      headers: { ...headers, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${route}: ${await response.text()}`);
    return response.json();
  };
}

/** @returns the headers of an operator's dashboard session */
async function signIn(origin) {
  const jar = new Map();
  const headers = () => ({
    cookie: [...jar].map((pair) => pair.join('=')).join('; '),
    'x-xsrf-token': jar.get('XSRF-TOKEN'),
  });
  const keepCookies = (response) => {
    for (const line of response.headers.getSetCookie())
      jar.set(.../^(.*?)=([^;]*)/.exec(line).slice(1));
  };
  keepCookies(await fetch(`${origin}/sanctum/csrf-cookie`));
  keepCookies(
    await fetch(`${origin}/api/dashboard/login`, {
      method: 'POST',
      headers: { ...headers(), 'content-type': 'application/json' },
      body: JSON.stringify(OPERATOR),
    }),
  );
  return headers();
}

async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
