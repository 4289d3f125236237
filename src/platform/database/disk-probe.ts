import { randomBytes } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { Injectable } from '@nestjs/common';
import { Settings } from '../config/index.js';

const PROBE_BYTES = 64 * 1024;

/** On a full disk the embedded database still reads, so only a write shows the trouble. */
@Injectable()
export class DiskProbe {
  private writing?: Promise<void>;

  constructor(private readonly settings: Settings) {}

  /** Rejects if the embedded database has no room to grow. A server's disk is not ours to see. */
  async check(): Promise<void> {
    if (this.settings.databaseUrl) return;
    await (this.writing ??= this.write().finally(() => (this.writing = undefined)));
  }

  private async write(): Promise<void> {
    const file = path.join(this.settings.dataDir, 'disk.probe');
    // Random, because a file system may store zeros in no space at all.
    await writeFile(file, randomBytes(PROBE_BYTES)).finally(() => rm(file, { force: true }));
  }
}
