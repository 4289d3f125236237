import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { migrations } from '../migrations/index.js';
import { AppModule } from './app.module.js';
import { FirstOperator, FirstRun } from './bootstrap/index.js';
import {
  createHttpAdapter,
  frameworkLogger,
  Lifecycle,
  type Logger,
  openStores,
  serveApiDocs,
  type Settings,
  StartupError,
} from './platform/index.js';

export interface Server {
  app: NestFastifyApplication;
  /** Set while there is no operator yet. */
  setupLink?: string;
  /** Finishes requests, then jobs, and then closes the stores. */
  stop(): Promise<void>;
}

export async function startServer(
  settings: Settings,
  logger: Logger,
  onFailure?: (error: Error) => void,
): Promise<Server> {
  const stores = await openStores({ settings, logger, migrations, onFailure });
  let app: NestFastifyApplication | undefined;
  const stop = async (): Promise<void> => {
    await app?.get(Lifecycle).drain();
    await app?.close();
    await stores.close();
  };

  try {
    app = await NestFactory.create<NestFastifyApplication>(
      AppModule.forRoot(settings, logger, stores),
      createHttpAdapter(settings, logger),
      { logger: frameworkLogger(logger), bodyParser: false, abortOnError: false },
    );
    serveApiDocs(app);
    await app.get(FirstRun).ensure();
    const setupLink = await app.get(FirstOperator).prepare();
    await app.listen(settings.port, settings.host).catch((error: NodeJS.ErrnoException) => {
      if (!error.syscall) throw error;
      throw new StartupError(
        `Cannot listen on HOST ${settings.host}, PORT ${settings.port}: ${error.code}`,
      );
    });
    return { app, setupLink, stop };
  } catch (error) {
    await stop().catch(() => undefined);
    throw error;
  }
}
