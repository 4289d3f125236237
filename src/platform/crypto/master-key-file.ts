import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { StartupError } from '../config/index.js';

/** Where the master key lives when `MASTER_KEY` is not set. */
export class MasterKeyFile {
  readonly path: string;

  constructor(private readonly dataDir: string) {
    this.path = path.join(dataDir, 'master.key');
  }

  read(): Buffer | undefined {
    if (!fs.existsSync(this.path)) return undefined;
    const key = Buffer.from(fs.readFileSync(this.path, 'utf8').trim(), 'base64');
    if (key.length !== 32) throw new StartupError(`${this.path} must hold 32 bytes in base64`);
    return key;
  }

  /** The key reaches the disk whole before anything is encrypted with it. */
  create(): Buffer {
    const key = randomBytes(32);
    const draft = `${this.path}.new`;
    fs.mkdirSync(this.dataDir, { recursive: true, mode: 0o700 });
    fs.writeFileSync(draft, `${key.toString('base64')}\n`, { mode: 0o600, flush: true });
    fs.renameSync(draft, this.path);
    if (process.platform !== 'win32') {
      const directory = fs.openSync(this.dataDir, 'r');
      fs.fsyncSync(directory);
      fs.closeSync(directory);
    }
    return key;
  }
}
