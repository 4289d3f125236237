/** Entry point of the database thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { prepareCluster } from './cluster.js';
import { lockDataDirectory } from './directory-lock.js';
import { Engine } from './engine.js';
import { Maintenance } from './maintenance.js';
import { Multiplexer } from './multiplexer.js';
import {
  asBuffer,
  type FromWorker,
  type ToWorker,
  transferable,
  type WorkerSettings,
} from './thread-messages.js';

function post(message: FromWorker): void {
  parentPort?.postMessage(message, message.type === 'data' ? [message.bytes.buffer] : []);
}

/** In a worker, `process.exit` ends only the thread, and no `catch` on the stack can stop it. */
function crash(reason: string): never {
  post({ type: 'failed', reason });
  process.exit(1);
}

const { dataDir, maintenanceIntervalMs, stallTimeoutMs } = workerData as WorkerSettings;

lockDataDirectory(dataDir);
const engine = await Engine.open(await prepareCluster(dataDir), crash);
const multiplexer = new Multiplexer(engine, stallTimeoutMs, {
  send: (connectionId, messages) =>
    post({ type: 'data', connectionId, bytes: transferable(messages) }),
  close: (connectionId) => post({ type: 'close', connectionId }),
});
const maintenance = new Maintenance(engine, multiplexer, maintenanceIntervalMs);

async function stop(): Promise<void> {
  parentPort?.off('message', handle);
  maintenance.stop();
  multiplexer.shutDown();
  await engine.close();
  process.exit(0);
}

function handle(message: ToWorker): void {
  switch (message.type) {
    case 'data':
      return multiplexer.receive(message.connectionId, asBuffer(message.bytes));
    case 'close':
      return multiplexer.disconnect(message.connectionId);
    case 'stop':
      return void stop().catch((error) => crash(String(error)));
  }
}

parentPort?.on('message', handle);
post({ type: 'ready' });
