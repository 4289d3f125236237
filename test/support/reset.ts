import fs from 'node:fs';
import path from 'node:path';
import { FirstOperatorService, FirstRunService } from '../../src/app/bootstrap/index.js';
import { ChangeFeed, HousekeepingService } from '../../src/platform/index.js';
import { eventually } from './client.js';

/** What is there before the first run. Every other table is emptied, so a new one needs no entry. */
const KEPT_TABLES = ['migrations', 'data_keys', 'changes', 'change_counter'];

/** A text that changes when anything in the schema is made, dropped or made again. */
export async function schemaOf(doorwell) {
  const [row] = await doorwell.sql(`
    WITH tables AS (SELECT oid FROM pg_class WHERE relnamespace = 'public'::regnamespace)
    SELECT ARRAY(
      SELECT oid FROM tables
      UNION ALL SELECT oid FROM pg_proc WHERE pronamespace = 'public'::regnamespace
      UNION ALL SELECT oid FROM pg_trigger
      UNION ALL SELECT oid FROM pg_constraint
      UNION ALL SELECT attrelid FROM pg_attribute WHERE attrelid IN (TABLE tables) AND NOT attisdropped
      ORDER BY 1)::text AS objects`);
  return row.objects;
}

function endJobs(doorwell) {
  return eventually(async () => {
    await doorwell.sql('DELETE FROM outbox WHERE lease IS NULL');
    return (await doorwell.sql('SELECT FROM outbox')).length === 0;
  });
}

async function emptyTables(doorwell) {
  const tables = await doorwell.sql(
    `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> ALL ($1)`,
    [KEPT_TABLES],
  );
  // Within one statement, foreign keys ask for no order.
  const deletions = tables.map(({ tablename }, n) => `t${n} AS (DELETE FROM "${tablename}")`);
  await doorwell.sql(`WITH ${deletions.join()} SELECT`);
}

/** The server takes this for a restored database, and trusts nothing that it has cached. */
async function outdateCaches(doorwell) {
  await doorwell.sql('DELETE FROM changes WHERE number < (SELECT max(number) FROM changes)');
  await doorwell.sql(`UPDATE changes SET stamp = gen_random_uuid(), tags = '{}'`);
  await doorwell.get(ChangeFeed).catchUp();
}

function deleteMail({ DATA_DIR }) {
  const directory = path.join(DATA_DIR, 'mail');
  for (const name of fs.existsSync(directory) ? fs.readdirSync(directory) : [])
    fs.rmSync(path.join(directory, name));
}

/** Takes a running server back to where its first start left it. */
export async function reset(doorwell) {
  const housekeeping = doorwell.get(HousekeepingService);
  clearTimeout(housekeeping.timer);
  await housekeeping.running;
  clearTimeout(housekeeping.timer); // a round that has just ended has planned the next

  await endJobs(doorwell);
  await emptyTables(doorwell);
  await outdateCaches(doorwell);
  deleteMail(doorwell.env);
  doorwell.logs.length = 0;
  doorwell.adminClient = undefined;

  await doorwell.get(FirstRunService).ensure();
  await doorwell.get(FirstOperatorService).prepare();
  housekeeping.onApplicationBootstrap();
}
