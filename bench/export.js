// Measures the memory that the server takes on while it exports 200,000 users. It needs Linux.
import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { withServer } from './server.js';

const USERS = 200_000;
const TARGET_MB = 100;
const SAMPLE_EVERY_MS = 10;
const STALL_MS = 5000;

/** The server is this process's only child. */
function residentMegabytes() {
  const pid = fs.readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').trim();
  return /VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** @returns the organization that the users are in, and an operator's key that may read them */
async function seed({ database, applicationId }) {
  const { rows } = await database.query('SELECT organization_id FROM applications WHERE id = $1', [
    applicationId,
  ]);
  const organizationId = rows[0].organization_id;
  await database.query(
    `INSERT INTO users (organization_id, email, given_name, family_name, picture, last_login_at)
     SELECT $1, 'user' || n || '@example.com', 'Given' || n, 'Family' || n,
       'https://pictures.example.com/' || md5(n::text), now()
     FROM generate_series(1, $2) AS n`,
    [organizationId, USERS],
  );
  await database.query('ANALYZE users');
  const key = `dw_sk_${randomBytes(24).toString('hex')}`;
  await database.query(
    `INSERT INTO api_keys (application_id, secret_hash, key_prefix, permissions)
     SELECT id, $1, $2, '{user:read}' FROM applications WHERE slug = 'doorwell'`,
    [createHash('sha256').update(key).digest('hex'), key.slice(0, 12)],
  );
  return { organizationId, key };
}

/** Stalls first, as a slow client would, and then checks that every user comes once. */
async function download(url, key) {
  const response = await fetch(url, { headers: { 'x-api-key': key } });
  assert.equal(response.status, 200);
  await setTimeout(STALL_MS);
  const emails = [];
  for await (const line of createInterface({ input: Readable.fromWeb(response.body) })) {
    emails.push(...(line.match(/user\d+@example\.com/) ?? []));
  }
  assert.deepEqual([emails.length, new Set(emails).size], [USERS, USERS]);
}

async function measure(format, server) {
  const { organizationId, key } = await seed(server);
  const { origin } = new URL((await server.api('GET', 'roles')).meta.path);
  const before = residentMegabytes();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, residentMegabytes())), SAMPLE_EVERY_MS);
  const url = `${origin}/api/admin/export/users?organization_id=${organizationId}&format=${format}`;
  await download(url, key).finally(() => clearInterval(sampler));
  return { format, 'before, MB': Math.round(before), 'added, MB': Math.round(peak - before) };
}

// Each format gets a new server, which has not yet grown its heap.
const results = [];
for (const format of ['json', 'csv']) {
  results.push(await withServer((server) => measure(format, server)));
}
console.log(
  `${USERS} users; ${os.availableParallelism()} × ${os.cpus()[0].model}; Node ${process.version}`,
);
console.table(results);
if (results.some((result) => result['added, MB'] >= TARGET_MB)) {
  console.error(`An export added ${TARGET_MB} MB or more.`);
  process.exitCode = 1;
}
