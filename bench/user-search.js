// Times the first page of an operator's user search over HTTP at 200,000 users, once its answers
// are known to be right. With --embedded it runs on the embedded database.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';
import { createLogger, Database, Settings } from '../dist/src/platform/index.js';
import { startServer } from '../dist/src/server.js';
import { Tenants } from '../dist/src/tenancy/index.js';

const USERS = 200_000;
const RUNS = 21;
const TARGET_MS = 100;
const PAGE_SIZE = 15;
const OPERATOR = { email: 'bench@doorwell.test', password: randomUUID() };

const GIVEN = 'Ada Alan Grace Linus Maria Noor Olivia Priya Sven Tomás Wei Yuki Zoë'.split(' ');
const SYLLABLES = 'an ber cor dal es fin gar hol iv jen kov lam mor nak os pel ru'.split(' ');
const DOMAINS = ['example.com', 'mail.example.com', 'corp.example.org'];

/** Oldest first. */
const people = Array.from({ length: USERS }, (_, n) => {
  const given = GIVEN[n % GIVEN.length];
  const family = [1, 17, 289].map((step) => SYLLABLES[Math.floor(n / step) % 17]).join('');
  return { email: `${given[0]}.${family}${n}@${DOMAINS[n % 3]}`.toLowerCase(), given, family };
});

const SEARCHES = {
  'no match': 'nobody-at-all',
  'one address, the oldest': people[0].email,
  'a family name': 'Morkovdal',
  'part of a family name': 'kovdal',
  'a given name': 'Priya',
  'a domain': '@corp.',
  everyone: 'example',
};

async function seed(database, organizationId) {
  for (let from = 0; from < USERS; from += 20_000) {
    const batch = people.slice(from, from + 20_000);
    await database.execute(
      `INSERT INTO users (organization_id, email, given_name, family_name, email_verified_at,
         last_login_at, created_at)
       SELECT $1, email, given, family, now(), now(), '2020-01-01Z'::timestamptz + ($2 + n) * interval '1 minute'
       FROM unnest($3::text[], $4::text[], $5::text[]) WITH ORDINALITY AS person (email, given, family, n)`,
      [
        organizationId,
        from,
        ...['email', 'given', 'family'].map((key) => batch.map((p) => p[key])),
      ],
    );
  }
  await database.execute('VACUUM ANALYZE users');
}

async function signIn(origin) {
  const cookiesOf = ({ headers }) => headers.getSetCookie().map((line) => line.split(';')[0]);
  const [csrf] = cookiesOf(await fetch(`${origin}/sanctum/csrf-cookie`));
  const reply = await fetch(`${origin}/api/dashboard/login`, {
    method: 'POST',
    headers: {
      cookie: csrf,
      'x-xsrf-token': csrf.split('=')[1],
      'content-type': 'application/json',
    },
    body: JSON.stringify(OPERATOR),
  });
  return cookiesOf(reply).join('; ');
}

async function measure(server, origin) {
  const [database, tenants] = [server.app.get(Database), server.app.get(Tenants)];
  await seed(database, (await tenants.organization('default')).id);
  const cookie = await signIn(origin);
  const [{ server_version }] = await database.rows('SHOW server_version');
  console.log(`${os.availableParallelism()} × ${os.cpus()[0].model}, Node ${process.version}`);
  console.log(`PostgreSQL ${server_version}, load average ${os.loadavg()[0]}`);

  const results = {};
  for (const [name, search] of Object.entries(SEARCHES)) {
    const url = `${origin}/api/admin/organizations/default/users?${new URLSearchParams({ search })}`;
    const ask = async () => (await fetch(url, { headers: { cookie } })).json();
    const expected = people
      .filter((p) =>
        `${p.email}\n${p.given} ${p.family}`.toLowerCase().includes(search.toLowerCase()),
      )
      .map(({ email }) => email)
      .reverse();
    const times = [];
    while (times.length < RUNS) {
      const start = performance.now();
      const { data, total } = await ask();
      times.push(Math.round(performance.now() - start));
      assert.deepEqual(
        [total, data.map(({ email }) => email)],
        [expected.length, expected.slice(0, PAGE_SIZE)],
      );
    }
    times.sort((a, b) => a - b);
    results[name] = { matches: expected.length, 'median ms': times[RUNS >> 1], fastest: times[0] };
  }
  console.table(results);
  if (Object.values(results).some((result) => result['median ms'] > TARGET_MS)) {
    console.error(`A median is over the target of ${TARGET_MS} ms.`);
    process.exitCode = 1;
  }
}

/** The server runs in this process, because nothing outside it can reach an embedded database. */
async function run(DATABASE_URL) {
  const DATA_DIR = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-bench-'));
  const settings = new Settings({
    DATA_DIR,
    DATABASE_URL,
    LOG_LEVEL: 'error',
    ADMIN_EMAIL: OPERATOR.email,
    ADMIN_PASSWORD: OPERATOR.password,
  });
  const server = await startServer(Object.assign(settings, { port: 0 }), createLogger(settings));
  try {
    await measure(server, await server.app.getUrl());
  } finally {
    await server.stop();
    fs.rmSync(DATA_DIR, { recursive: true });
  }
}

if (process.argv.includes('--embedded')) await run();
else {
  const url = new URL(
    process.env.BENCH_DATABASE_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres',
  );
  assert(['127.0.0.1', 'localhost', '[::1]'].includes(url.hostname), 'Use a server on loopback.');
  const cluster = new pg.Client(url.href);
  const name = `doorwell_bench_${randomUUID().slice(0, 8)}`;
  await cluster.connect();
  await cluster.query(`CREATE DATABASE ${name}`);
  try {
    await run(Object.assign(url, { pathname: name }).href);
  } finally {
    await cluster.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await cluster.end();
  }
}
