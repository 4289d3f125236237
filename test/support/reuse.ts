// Starting a server costs more than most files' tests, so a worker hands one from file to file.
import { reset, schemaOf } from './reset.js';

/** With `--runInBand` there is no worker, and a server left running would keep Jest alive. */
const isWorker = Boolean(process.send);
if (isWorker) process.once('disconnect', () => process.exit());

let spare;

/** Hooks for a file whose server has the default settings. */
export function useReusedServer(doorwell) {
  let lent;

  beforeAll(async () => {
    [lent, spare] = [spare, undefined];
    if (lent) return reset(Object.assign(doorwell, lent.parts));
    const { stores, port, url, env, server, logs } = await doorwell.start();
    lent = { parts: { stores, port, url, env, server, logs }, schema: await schemaOf(doorwell) };
  });

  afterAll(async () => {
    jest.restoreAllMocks();
    const isSameServer = isWorker && lent && doorwell.server === lent.parts.server;
    if (isSameServer && (await schemaOf(doorwell)) === lent.schema) spare = lent;
    else await doorwell.stop();
    // The file's module stays loaded, and must not keep a server in memory.
    lent = doorwell.server = undefined;
  });
}
