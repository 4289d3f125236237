import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import zlib from 'node:zlib';

const HERE = fileURLToPath(new URL('.', import.meta.url));

/** What scripts/keep-release.js kept of one release. */
class KeptRelease {
  constructor(commit) {
    this.commit = commit;
  }

  file(name) {
    return path.join(HERE, this.commit, name);
  }

  json(name) {
    return JSON.parse(fs.readFileSync(this.file(name), 'utf8'));
  }

  unzipped(name) {
    return zlib.brotliDecompressSync(fs.readFileSync(this.file(name)));
  }
}

/** Every folder here, as `[commit, release]` rows for `describe.each`, which fails on none. */
export const RELEASES = fs
  .readdirSync(HERE, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => [name, new KeptRelease(name)]);
