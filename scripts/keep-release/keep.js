import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import zlib from 'node:zlib';
import * as prettier from 'prettier';
import { pack } from '../../test/released/directory-archive.js';
import { readSurface, ROUTE_PROBE } from '../../test/released/surface.js';
import { UPSTREAM_HOST } from '../../test/released/upstream.js';
import { Receiver } from '../../test/support/receiver.js';
import { build, existing, hashOf, ROOT } from './checkout.js';
import { stretchLifetimes } from './lifetimes.js';
import { populate } from './populate.js';
import { dumpThroughPostgres } from './postgres-dump.js';
import { Release } from './release.js';

export async function keepRelease(commit, { built, postgres }) {
  const hash = hashOf(commit);
  const folder = path.join(ROOT, 'test/released', hash.slice(0, 7));
  if (fs.existsSync(folder)) throw new Error(`${folder} exists, and a kept release never changes.`);

  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-release-'));
  const receiver = await new Receiver().start();
  try {
    const checkout = built ? existing(hash, built) : build(hash, path.join(scratch, 'checkout'));
    const release = new Release(checkout, path.join(scratch, 'data'));
    const files = await makeFiles(release, { scratch, receiver, postgres });
    const encoded = await Promise.all(
      Object.entries(files).map(async ([name, content]) => [
        name,
        await encode(name, content, [scratch, checkout, ROOT, os.hostname()]),
      ]),
    );
    fs.mkdirSync(folder);
    for (const [name, bytes] of encoded) fs.writeFileSync(path.join(folder, name), bytes);
    console.log(`Kept ${path.relative(ROOT, folder)}.`);
  } finally {
    receiver.stop();
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

async function makeFiles(release, { scratch, receiver, postgres }) {
  const { DATA_DIR } = release.env;
  const { openapi, surface } = await release.serve(ROUTE_PROBE, () =>
    readSurface(release.checkout, release.url),
  );
  await stretchLifetimes(release);
  const { secrets, replies, manifest, usersManifest } = await release.serve(
    { OUTBOUND_ALLOW_HOSTS: `${receiver.host},${UPSTREAM_HOST}` },
    () => populate(release, receiver),
  );
  const masterKey = fs.readFileSync(path.join(DATA_DIR, 'master.key'), 'utf8').trim();
  fs.rmSync(path.join(DATA_DIR, 'mail'), { recursive: true });
  const embedded = pack(DATA_DIR);
  const backupFile = path.join(scratch, 'backup.gz');
  release.command(['backup', backupFile]);
  return {
    'openapi.json': openapi,
    'surface.json': surface,
    'secrets.json': { masterKey, ...secrets },
    'replies.json': replies,
    'manifest.json': manifest,
    'manifest-users.json': usersManifest,
    'embedded.br': embedded,
    'backup.gz': fs.readFileSync(backupFile),
    'postgres.sql.br': await dumpThroughPostgres(release, backupFile, postgres, masterKey),
  };
}

/** @param traces what would tell of the machine that made the file */
async function encode(name, content, traces) {
  if (name.endsWith('.json')) {
    const options = { ...(await prettier.resolveConfig(import.meta.filename)), parser: 'json' };
    content = await prettier.format(JSON.stringify(content), options);
  }
  const plain = name.endsWith('.gz') ? zlib.gunzipSync(content) : content;
  // A very short name occurs by chance.
  const trace = traces.find((text) => text.length > 9 && plain.includes(text));
  if (trace) throw new Error(`${name} holds "${trace}".`);
  if (!name.endsWith('.br')) return content;
  return zlib.brotliCompressSync(content, { params: { [zlib.constants.BROTLI_PARAM_LGWIN]: 24 } });
}
