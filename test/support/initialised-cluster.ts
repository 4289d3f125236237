import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { startEmbeddedDatabase } from '../../src/platform/database/embedded/index.js';

const inCheckout = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));

/** A data directory that is initialised once for each version of the code that makes it. */
export async function initialisedCluster() {
  const version = createHash('sha256')
    .update(fs.readFileSync(inCheckout('src/platform/database/embedded/cluster.ts')))
    .update(fs.readFileSync(inCheckout('node_modules/@electric-sql/pglite/package.json')))
    .digest('hex');
  const template = inCheckout(`node_modules/.cache/embedded-cluster-${version.slice(0, 12)}`);
  if (!fs.existsSync(template)) {
    const draft = `${template}.${process.pid}`;
    await (await startEmbeddedDatabase(draft)).stop();
    if (fs.existsSync(template)) fs.rmSync(draft, { recursive: true });
    else fs.renameSync(draft, template);
  }
  return template;
}

export function copyCluster(fromDataDir, toDataDir) {
  const [from, to] = [fromDataDir, toDataDir].map((dataDir) => path.join(dataDir, 'postgres'));
  fs.cpSync(from, to, { recursive: true });
}
