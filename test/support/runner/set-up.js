import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const IN_MEMORY = '/dev/shm';
const ROOM_NEEDED = 2 ** 31;

/** An embedded database waits for the disk at each commit. A container's /dev/shm is too small. */
function placeForDatabases() {
  try {
    fs.accessSync(IN_MEMORY, fs.constants.W_OK);
    const { bavail, bsize } = fs.statfsSync(IN_MEMORY);
    return bavail * bsize >= ROOM_NEEDED ? IN_MEMORY : os.tmpdir();
  } catch {
    return os.tmpdir();
  }
}

/** Gives the run a name and directories of its own, so that no helper has to tidy up. */
export default function setUp() {
  const name = `doorwell_test_${randomBytes(4).toString('hex')}`;
  const [files, databases] = [os.tmpdir(), placeForDatabases()].map((parent) =>
    fs.mkdtempSync(path.join(parent, `${name}-`)),
  );
  // Under root, the fault test's PostgreSQL runs as another user.
  fs.chmodSync(files, 0o711);
  Object.assign(process.env, {
    TMPDIR: files,
    TEST_RUN_NAME: name,
    TEST_RUN_DIR: files,
    TEST_DATA_DIR: databases,
  });
}
