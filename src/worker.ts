import {
  createLogger,
  MetricsService,
  Settings,
  startupMessage,
  tuneHeap,
} from './platform/index.js';
import { connectToPrimary } from './platform/workers/channel.js';
import { stopOnSignal } from './serve.js';
import { type Server, startServer } from './server.js';

// What the primary runs for each of `WORKERS`. Node ends a worker whose primary has gone.
let server: Server | undefined;
const primary = connectToPrimary({
  metrics: async () => (await server?.app.get(MetricsService).exposition())?.ofProcess() ?? [],
});

try {
  tuneHeap();
  const { environment, number } = await primary.call('assignment');
  const settings = new Settings(environment);
  const logger = createLogger(settings, undefined, { worker: number });
  server = await startServer(settings, logger, { primary });
  stopOnSignal(server, settings, logger);
  await primary.call('serving', server.setupLink);
} catch (error) {
  await primary.call('failed', startupMessage(error as Error)).finally(() => process.exit(1));
}
