// Writes the dashboard's API types from the OpenAPI document, with no server and no database.
import 'reflect-metadata';
import fs from 'node:fs';
import { NestFactory } from '@nestjs/core';
import openapiTS, { astToString } from 'openapi-typescript';
import { AppModule } from '../dist/src/app.module.js';
import { createHttpAdapter, serveApiDocs } from '../dist/src/core/routing/index.js';
import { createLogger, Settings } from '../dist/src/platform/index.js';

const settings = new Settings({ LOG_LEVEL: 'silent' });
const logger = createLogger(settings);
const adapter = createHttpAdapter(settings, logger);
// A preview reads the modules and constructs none of their providers, so it needs no stores.
const app = await NestFactory.create(AppModule.forRoot(settings, logger, {}), adapter, {
  preview: true,
  logger: ['error'],
});
serveApiDocs(app);
const reply = await adapter.inject('/docs/openapi.json');

fs.writeFileSync(
  new URL('../dashboard/src/api/schema.d.ts', import.meta.url),
  astToString(await openapiTS(reply.json(), { silent: true })),
);
