import { jest } from '@jest/globals';
import { UsernamesService } from '../../src/identity/users/index.js';
import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { BCRYPT, countsOf, imported, OLD_PASSWORD, userAt } from '../user-imports/support.js';
import { named, rename, TAKEN } from './support.js';

const doorwell = useDoorwell();
let app;
beforeEach(async () => {
  app = await doorwell.newApp();
});
afterEach(() => jest.restoreAllMocks());

const ADA = 'ada@example.com';
const reasonsOf = ({ errors }) => errors.map(({ row, reason }) => `${row}: ${reason}`);
const usernameAt = async (email) => (await userAt(app, email)).username;

test.each([
  ['csv', `mail,sAMAccountName\n${ADA},Ada`],
  ['auth0', [{ user_id: 'auth0|1', email: ADA, username: 'Ada' }]],
  ['keycloak', [{ email: ADA, username: 'Ada', credentials: [] }]],
  ['clerk', `primary_email_address,username\n${ADA},Ada`],
  [
    'django',
    [{ model: 'auth.user', pk: 1, fields: { email: ADA, username: 'Ada', password: '!' } }],
  ],
])('%s brings usernames, which are then held', async (format, file) => {
  expect(await imported(app, file)).toMatchObject({ format, created: 1, errors: [] });
  expect(await usernameAt(ADA)).toBe('Ada');
  expect(await rename(app, await app.register(), 'ada')).toBeRefused(...TAKEN);
  expect(await imported(app, file)).toMatchObject({ skipped: 1, errors: [] });
});

test('a clash or an unusable one costs only the username, as the dry run says', async () => {
  await named(app, 'grace');
  const names = ['Ada', 'ADA', 'Grace', 'CORP\\bo', 'x@corp.example', 'U5@example.com', '4.9E+12'];
  const file = ['email,username', ...names.map((name, n) => `u${n}@example.com,${name}`)].join(
    '\n',
  );
  for (const dry_run of ['true', 'false']) {
    const job = await imported(app, file, { dry_run });
    expect(countsOf(job)).toEqual([7, 0, 0, 0]);
    expect(reasonsOf(job)).toEqual([
      '3: An earlier row has the same username. It was left out.',
      '4: Another user has this username. It was left out.',
      expect.stringMatching(/^5: username must have only letters/),
      '6: username must not contain @. It was left out.',
      expect.stringMatching(/^8: username seems damaged by a spreadsheet/),
    ]);
  }
  const stored = await Promise.all(names.map((_, n) => usernameAt(`u${n}@example.com`)));
  expect(stored).toEqual(['Ada', null, null, null, null, null, null]);
});

test('one that is given away while its batch runs is left out too', async () => {
  const usernames = doorwell.get(UsernamesService);
  await named(app, 'ada');
  jest.spyOn(usernames, 'takenAmong').mockResolvedValue(new Set());
  const job = await imported(app, `email,username\n${ADA},Ada`);
  expect(reasonsOf(job)).toEqual(['2: Another user has this username. It was left out.']);
  expect(await usernameAt(ADA)).toBeNull();
});

test('a later file names only those who have no username and have not signed in', async () => {
  const file = (...names) =>
    [
      'email,password,username',
      ...names.map((name, n) => `u${n}@example.com,${BCRYPT},${name}`),
    ].join('\n');
  await imported(app, file('', '', 'carol'));
  await ok(app.login({ email: 'u1@example.com', password: OLD_PASSWORD }));
  expect(reasonsOf(await imported(app, file('ada', 'bo', 'cy')))).toEqual([
    '3: They have signed in here without a username, so they get none from a file.',
  ]);
  const stored = await Promise.all([0, 1, 2].map((n) => usernameAt(`u${n}@example.com`)));
  expect(stored).toEqual(['ada', null, 'carol']);

  await app.configureOrganization({ username_sign_in: true });
  await ok(app.login({ email: 'ADA', password: OLD_PASSWORD }));
});
