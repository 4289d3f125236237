import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

interface FileLocks {
  tryLock(fd: number): boolean;
}

/**
 * Makes the directory private and claims it for as long as this thread lives.
 *
 * The kernel holds the lock for the open file, so it excludes other threads as well as other
 * processes, and a killed owner leaves nothing stale. The file is never deleted: two starters
 * could then each lock a different file of that name.
 */
export function lockDataDirectory(dataDir: string): void {
  fs.mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  fs.chmodSync(dataDir, 0o700);
  if (!tryLock(fs.openSync(path.join(dataDir, 'postgres.lock'), 'a+', 0o600))) {
    throw new Error(
      `${dataDir} is in use by another running instance. Stop that one, or use another data directory.`,
    );
  }
}

function tryLock(fd: number): boolean {
  try {
    return loadFileLocks().tryLock(fd);
  } catch (error) {
    // Windows reports a held lock in this way.
    if ((error as NodeJS.ErrnoException).code === 'EBUSY') return false;
    throw error;
  }
}

function loadFileLocks(): FileLocks {
  try {
    // Pinned to 1.5.1: the binary of 1.6.0 crashes Node 20 as it loads.
    return createRequire(import.meta.url)('fs-native-extensions') as FileLocks;
  } catch (cause) {
    throw new Error(
      `its file lock does not load on this system (${process.platform}-${process.arch}). ` +
        `Use a PostgreSQL server instead. ${String(cause)}`,
      { cause },
    );
  }
}
