// Not through the platform's index, which loads the whole server: a primary has no use for that.
import { readEnvironment, Settings, startupMessage } from './platform/config/index.js';

async function main(): Promise<void> {
  const environment = readEnvironment();
  const settings = new Settings(environment);
  if (settings.workers === 1) return (await import('./serve.js')).serveAlone(settings);
  const { supervise } = await import('./platform/workers/supervisor.js');
  supervise(new URL('./worker.js', import.meta.url), environment, settings);
}

main().catch((error: Error) => {
  process.stderr.write(`${startupMessage(error)}\n`);
  process.exit(1);
});
