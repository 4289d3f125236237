import { migrations } from '../../migrations/index.js';
import { createLogger, openDatabase, openQueue, Settings } from '../../src/platform/index.js';
import { createStores } from './stores.js';

let template;

/** It holds the schema and no rows, so each copy still gets keys and tenants of its own. */
async function createTemplate() {
  const stores = await createStores();
  const settings = new Settings({ ...stores.env, LOG_LEVEL: 'silent' });
  const database = await openDatabase({ settings, logger: createLogger(settings), migrations });
  await database.dataSource.runMigrations({ transaction: 'all' });
  // Without Redis, BullMQ has tables and migrations of its own.
  if (!settings.redisUrl) await (await openQueue(settings, database.connection)).close();
  await database.close();
  return stores;
}

/** As `createStores`, but copied from a database that this worker has migrated once. */
export async function createMigratedStores() {
  template ??= createTemplate();
  return createStores({ copyOf: await template });
}
