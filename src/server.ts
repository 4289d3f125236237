import 'reflect-metadata';
import type { Provider } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { migrations } from '../migrations/index.js';
import { AppModule } from './app.module.js';
import { FirstOperatorService, FirstRunService } from './app/bootstrap/index.js';
import { createHttpAdapter, installTracing, serveApiDocs } from './core/routing/index.js';
import {
  frameworkLogger,
  LifecycleService,
  type Logger,
  openStores,
  Primary,
  type Settings,
} from './platform/index.js';

export interface Assembly {
  app: NestFastifyApplication;
  /** Finishes requests, then jobs, and then closes the stores. */
  stop(): Promise<void>;
}

export interface Server extends Assembly {
  /** Set while there is no operator yet. */
  setupLink?: string;
}

/** Every service on open stores. It has yet to be initialised, or told to listen. */
export async function assemble(
  settings: Settings,
  logger: Logger,
  onFailure?: (error: Error) => void,
  providers?: Provider[],
): Promise<Assembly> {
  const stores = await openStores({ settings, logger, migrations, onFailure });
  let app: NestFastifyApplication | undefined;
  let stopTracing: (() => Promise<void>) | undefined;
  const stop = async (): Promise<void> => {
    await app?.get(LifecycleService).drain();
    await Promise.all([app?.close(), stopTracing?.()]);
    await stores.close();
  };

  try {
    const adapter = createHttpAdapter(settings, logger);
    stopTracing = await installTracing(adapter, settings, logger);
    app = await NestFactory.create<NestFastifyApplication>(
      AppModule.forRoot(settings, logger, stores, providers),
      adapter,
      { logger: frameworkLogger(logger), bodyParser: false, abortOnError: false },
    );
    await app.get(FirstRunService).ensure();
    return { app, stop };
  } catch (error) {
    await stop().catch(() => undefined);
    throw error;
  }
}

export interface ServerOptions {
  /** The embedded database has died, and only a restart brings it back. */
  onFailure?: (error: Error) => void;
  /** Offered to every module, for a test to fill an optional dependency. */
  providers?: Provider[];
  /** Set in a worker. */
  primary?: Primary;
}

export async function startServer(
  settings: Settings,
  logger: Logger,
  { onFailure, providers = [], primary }: ServerOptions = {},
): Promise<Server> {
  if (primary) providers = [...providers, { provide: Primary, useValue: primary }];
  const assembly = await assemble(settings, logger, onFailure, providers);
  const { app } = assembly;
  try {
    serveApiDocs(app);
    const setsUp = (await primary?.call('claimSetup')) ?? true;
    const setupLink = setsUp ? await app.get(FirstOperatorService).prepare() : undefined;
    await app.init();
    await primary?.call('prepared');
    await app.get(LifecycleService).listen();
    return { ...assembly, setupLink };
  } catch (error) {
    await assembly.stop().catch(() => undefined);
    throw error;
  }
}
