import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { PUBLIC_URL } from '../../test/released/browser.js';
import { Deployment } from '../../test/support/deployment.js';
import { Child } from '../../test/support/processes.js';
import { ADMIN, freePort } from '../../test/support/stores.js';

/** The server and the command of a release's checkout, on one data directory. */
export class Release extends Deployment {
  constructor(checkout, DATA_DIR) {
    super();
    this.checkout = checkout;
    this.env = {
      DATA_DIR,
      PUBLIC_URL,
      ADMIN_EMAIL: ADMIN.email,
      ADMIN_PASSWORD: ADMIN.password,
      RATE_LIMITS: 'off',
    };
  }

  /** Serves for as long as `work` takes. */
  async serve(env, work) {
    const PORT = await freePort();
    this.url = `http://127.0.0.1:${PORT}`;
    this.adminClient = undefined;
    const main = path.join(this.checkout, 'dist/src/main.js');
    const server = new Child(process.execPath, [main], this.options({ PORT, ...env }));
    try {
      await server.waitFor('Doorwell is ready');
      return await work?.();
    } finally {
      await server.stop();
    }
  }

  command(args, env = {}) {
    const bin = path.join(this.checkout, 'dist/src/cli/bin.js');
    execFileSync(process.execPath, [bin, ...args], { ...this.options(env), stdio: 'pipe' });
  }

  /** The working directory has no `.env` to add settings of its own. */
  options(env) {
    return { env: { ...this.env, ...env }, cwd: path.dirname(this.env.DATA_DIR) };
  }
}
