import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** Gives the run a temporary directory of its own, so that no helper has to tidy up its files. */
export default function setUp() {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-test-'));
  // Under root, the fault test's PostgreSQL runs as another user.
  fs.chmodSync(directory, 0o711);
  process.env.TMPDIR = process.env.TEST_RUN_DIR = directory;
}
