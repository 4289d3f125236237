import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { QueryFailedError } from 'typeorm';
import { backUp, restoreBackup } from '../../platform/backup/index.js';
import { isDatabaseUnavailable } from '../../platform/index.js';
import type { Values } from '../command.js';
import { Failure, usageError } from '../failure.js';
import { type Bytes, savePrivately } from '../private-file.js';
import type { Terminal } from '../terminal/terminal.js';
import { withDatabase } from './deployment.js';

const STANDARD_STREAM = '-';

export async function backup(terminal: Terminal, values: Values): Promise<void> {
  const file = values.file as string;
  const isPiped = file === STANDARD_STREAM;
  if (isPiped && process.stdout.isTTY)
    throw usageError('A backup is binary: redirect it to a file.');
  if (!isPiped && fs.existsSync(file)) await terminal.confirm(`Replace ${file}?`);
  const save = (bytes: Bytes): Promise<void> =>
    isPiped ? pipeline(bytes, process.stdout) : savePrivately(bytes, file);

  await withDatabase(terminal, async (dataSource, settings) => {
    const { createdAt, rows } = await backUp(dataSource, save).catch(explain(`write ${file}`));
    if (!isPiped) terminal.show({ file, created_at: createdAt, rows });
    const key = settings.masterKey ? 'MASTER_KEY' : `master.key from ${settings.dataDir}`;
    terminal.note(`Restoring it takes ${key}, which is not in the backup. Keep a copy.`);
  });
}

export async function restore(terminal: Terminal, values: Values): Promise<void> {
  const file = values.file as string;
  const failed = explain(`restore ${file}`);
  // Opened first, so that a mistyped name does not wait for a new embedded database.
  const input =
    file === STANDARD_STREAM
      ? process.stdin
      : (await fs.promises.open(file).catch(failed)).createReadStream();

  await withDatabase(terminal, async (dataSource, settings) => {
    const restored = await restoreBackup(dataSource, settings, input).catch(failed);
    const { createdAt, rows, migrated, leftOut } = restored;
    terminal.show({ created_at: createdAt, rows, migrations_applied: migrated.length });
    terminal.note(...leftOut.map((name) => `Left out ${name}, which is not Doorwell's.`));
  }).finally(() => input.destroy());
}

/** A full disk or a lost connection is the operator's to mend, and needs no stack trace. */
function explain(task: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    const isOutside =
      error.syscall || error instanceof QueryFailedError || isDatabaseUnavailable(error);
    throw isOutside ? new Failure(`Cannot ${task}: ${error.message}`) : error;
  };
}
