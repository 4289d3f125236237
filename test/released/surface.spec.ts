import { fileURLToPath } from 'node:url';
import { ServerProcess } from '../support/processes.js';
import { createStores } from '../support/stores.js';
import { commandBreaks } from './command-breaks.js';
import { openApiBreaks } from './openapi-breaks.js';
import { RELEASES } from './releases.js';
import { readSurface, ROUTE_PROBE } from './surface.js';

let today;

beforeAll(async () => {
  const stores = await createStores();
  const server = new ServerProcess({ ...stores.env, ...ROUTE_PROBE });
  try {
    await server.start();
    today = await readSurface(fileURLToPath(new URL('../..', import.meta.url)), server.url);
  } finally {
    await server.stop();
    await stores.drop();
  }
});

describe.each(RELEASES)('a program written against %s', (_, release) => {
  const kept = release.json('surface.json');

  test('can send every request and read every reply of its OpenAPI document', () => {
    expect(openApiBreaks(release.json('openapi.json'), today.openapi)).toEqual([]);
  });

  test('can run every command as it did', () => {
    expect(Object.keys(kept.commands)).toContain('doorwell org create');
    expect(commandBreaks(kept.commands, today.surface.commands)).toEqual([]);
  });

  // The example shows that the list was read at all.
  test.each([
    ['routes', 'GET /{}/auth/authorize'],
    ['errorCodes', '401 AUTH_TOKEN_EXPIRED'],
    ['eventTypes', 'user.login_failed'],
    ['settings', 'MASTER_KEY'],
  ])('finds all of its %s', (list, example) => {
    expect(kept[list]).toContain(example);
    expect(kept[list].filter((name) => !today.surface[list].includes(name))).toEqual([]);
  });
});
