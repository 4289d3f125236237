import { ConfigurationService } from '../../src/core/tenancy/index.js';
import { Database } from '../../src/platform/index.js';

/** Runs `work` while a configuration key has another value. */
export async function withConfiguration(doorwell, key, value, work) {
  const configuration = doorwell.get(ConfigurationService);
  const set = (to) => doorwell.get(Database).transaction((tx) => configuration.set(tx, key, to));
  const usual = (await configuration.current())[key];
  await set(value);
  return work().finally(() => set(usual));
}
