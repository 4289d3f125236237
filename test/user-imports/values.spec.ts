import { ok } from '../support/client.js';
import { useDoorwell } from '../support/doorwell.js';
import { firebaseLine, HASH_CONFIG } from './sources.js';
import { BCRYPT, countsOf, imported, importsOf, userAt } from './support.js';

const doorwell = useDoorwell();
let app;
beforeEach(async () => {
  app = await doorwell.newApp();
});

const ADA = 'ada@example.com';
const reasonsOf = ({ errors }) => errors.map(({ reason }) => reason);

/** A user for each value. */
const column = (name, values) =>
  [
    `email,${name}`,
    ...values.map((value, n) => `u${1000 + n}@example.com,"${value.replaceAll('"', '""')}"`),
  ].join('\n');

async function stored(expression) {
  const users = await doorwell.sql(
    `SELECT ${expression} AS value FROM users WHERE organization_id = $1 ORDER BY email`,
    [app.organizationId],
  );
  return users.map(({ value }) => value);
}

describe('an account', () => {
  test.each([
    ['activated', 'false', 'true'],
    ['AccountEnabled', 'False', 'True'],
    ['is_banned', '1', '0'],
    ['Deactivated', 'yes', ''],
    ['banned_at', '2024-01-31 09:00:00', ''],
    ['suspended_on', '1/2/2024', '0000-00-00 00:00:00'],
    ['locked_at', '1706691600', '0001-01-01T00:00:00Z'],
    ['LockoutEnd', '9999-12-31 23:59:59.9999999 +00:00', '2020-01-01 00:00:00 +00:00'],
    ['suspended_until', '1/2/2999', '1/2/2020'],
    ['account_status', 'Closed', 'active'],
    ['status', 'DEPROVISIONED', 'ACTIVE'],
    ['state', 'ldap_blocked', 'active'],
  ])('is closed where %s is %s, and open where it is "%s"', async (name, ...values) => {
    expect(await imported(app, column(name, values))).toMatchObject({
      errors: [],
      ignored_columns: [],
    });
    expect(await stored('status')).toEqual(['suspended', 'active']);
  });

  test.each([
    ['is_deleted', 'true', 'false'],
    ['discarded_at', '2024-01-31', ''],
    ['status', 'deleted', 'active'],
  ])('is skipped where %s is %s', async (name, ...values) => {
    expect(countsOf(await imported(app, column(name, values)))).toEqual([1, 0, 1, 0]);
    expect(await stored('email')).toEqual(['u1001@example.com']);
  });

  test('is not opened in silence by an empty cell', async () => {
    expect(reasonsOf(await imported(app, column('activated', ['x', ''])))).toEqual([
      'activated is empty, which counts as true.',
    ]);
  });

  test.each([
    ['EmailConfirmed', 'True', 'False'],
    ['emailVerified', '2024-01-31T09:00:00.000Z', ''],
    ['confirmed_at', '2024-01-31 09:00:00 UTC', ''],
    ['verified_email', 'yes', 'no'],
  ])('is verified where %s is %s', async (name, ...values) => {
    await imported(app, column(name, values));
    expect(await stored('email_verified_at IS NOT NULL')).toEqual([true, false]);
  });

  test('is not verified by a column about something else', async () => {
    const job = await imported(app, [
      { email: 'a@example.com', account_verified: true, phone_verified: true },
      { email: 'b@example.com', verified: true, email_verified: false },
      { email: 'c@example.com', confirmed_at: '2024-01-31', phone_confirmed_at: '2024-01-31' },
    ]);
    expect(await stored('email_verified_at')).toEqual([null, null, null]);
    expect(job.ignored_columns.map(({ name }) => name)).toEqual([
      'account_verified',
      'phone_verified',
      'verified',
      'confirmed_at',
      'phone_confirmed_at',
    ]);
  });
});

describe('ignored columns', () => {
  test.each(['true', 'false'])(
    'are listed with their rows, where dry_run is %s',
    async (dry_run) => {
      const file = `email,Gesperrt,State,name,full_name,empty,\n${ADA},ja,TX,Ada,ada1,,x\nb@example.com,nein,,,bo,,`;
      expect((await imported(app, file, { dry_run })).ignored_columns).toEqual([
        { name: 'Gesperrt', rows: 2 },
        { name: 'State', rows: 1 },
        { name: 'full_name', rows: 1 },
        { name: '(no name)', rows: 1 },
      ]);
    },
  );

  test.each([
    [
      'auth0',
      { _id: { $oid: 'a'.repeat(24) }, passwordHash: BCRYPT, connection: 'db' },
      'connection',
    ],
    ['keycloak', { credentials: [], groups: [], realmRoles: ['staff'] }, 'realmRoles'],
    ['supabase', { raw_user_meta_data: { name: 'A', full_name: 'A L' }, aud: 'all' }, 'aud'],
    ['clerk', { password_hasher: 'bcrypt', private_metadata: { a: 1 } }, 'private_metadata'],
  ])('from %s are only those that nothing read', async (format, fields, name) => {
    expect(await imported(app, [{ email: ADA, ...fields }])).toMatchObject({
      format,
      ignored_columns: [{ name, rows: 1 }],
    });
  });

  test('are bounded, whatever their names', async () => {
    const names = ['a\0\ud800', 'x'.repeat(500), ...Array.from({ length: 300 }, (_, n) => `c${n}`)];
    const { ignored_columns } = await imported(app, [
      { email: ADA, ...Object.fromEntries(names.map((name) => [name, 1])) },
    ]);
    expect(ignored_columns).toHaveLength(201);
    expect([0, 1, 200].map((at) => ignored_columns[at].name)).toEqual([
      'a<U+0000><U+D800>',
      `${'x'.repeat(99)}…`,
      '(others)',
    ]);
  });
});

describe('dates', () => {
  const created = () =>
    stored(
      `CASE WHEN created_at < now() - interval '1 hour' THEN to_char(created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI') END`,
    );

  test('that can mean only one thing are read', async () => {
    const spellings = [
      '1/31/2024 9:00',
      '31/01/2024 09:00:00',
      '31.01.24 09:00',
      '1/31/24 9:00\u202fAM',
      '2024/1/31 9:00',
      '31-Jan-2024 9:00',
      'January 31, 2024, 9:00 am',
      'Wed, 31 Jan 2024 09:00:00 GMT',
      '2024-01-31T05:30-03:30',
      '45322.375',
    ];
    expect((await imported(app, column('created_at', spellings))).errors).toEqual([]);
    expect(await created()).toEqual(spellings.map(() => '2024-01-31 09:00'));
  });

  test.each([
    ['1/31/2024', '2024-01-02 21:05'],
    ['31/1/2024', '2024-02-01 21:05'],
  ])('are judged by their whole column, down to a late %s', async (last, first) => {
    await imported(app, column('created_at', [...Array(600).fill('1/2/2024 9:05 PM'), last]));
    expect((await created())[0]).toBe(first);
  });

  test.each([
    ['says nothing', ['1/2/2024', '3/3/2024'], [null, '2024-03-03 00:00']],
    [
      'is mixed',
      ['1/2/2024', '1/31/2024', '31/1/2024'],
      [null, '2024-01-31 00:00', '2024-01-31 00:00'],
    ],
    ['may begin with the year', ['21/02/03'], [null]],
  ])('are not guessed where the column %s', async (_, values, expected) => {
    expect(reasonsOf(await imported(app, column('created_at', values)))).toEqual([
      expect.stringContaining('which number is the day'),
    ]);
    expect(await created()).toEqual(expected);
  });

  test('that no calendar has are noted', async () => {
    const job = await imported(
      app,
      column('created_at', ['2024-02-30', '13/13/2024', '00:00.0', '1.5E+12']),
    );
    expect(reasonsOf(job)).toEqual(
      Array(4).fill(expect.stringContaining('created_at is not a time')),
    );
  });

  test('that may end a ban in the future keep the account closed', async () => {
    const year = (offset) => String((new Date().getFullYear() + offset) % 100);
    const job = await imported(app, column('banned_until', [`${year(1)}/01/05`]));
    expect(reasonsOf(job)).toEqual([expect.stringContaining('It counts as not over.')]);
    expect(await stored('status')).toEqual(['suspended']);
  });
});

describe('what a spreadsheet has touched', () => {
  test.each([
    [
      'phone',
      'phone_number',
      ['4.91701E+12', '4,91701E+12', '#NAME?', '-654'],
      { "'+49 170 1": '+49 170 1', '="0170"': '0170' },
    ],
    ['id', 'external_id', ['1.23457E+17', '123456789012345000'], { '7.0': '7', '12e5': '12e5' }],
  ])('%s is noted if it is damaged, and else restored', async (name, field, damaged, whole) => {
    const job = await imported(app, column(name, [...damaged, ...Object.keys(whole)]));
    expect(reasonsOf(job)).toEqual(
      damaged.map(() => expect.stringContaining(`${field} seems damaged by a spreadsheet`)),
    );
    expect(await stored(field)).toEqual([...damaged.map(() => null), ...Object.values(whole)]);
  });

  test("rounded times do not cost Firebase's CSV the columns after them", async () => {
    const line = firebaseLine(ADA, 'Ada, Countess', 'TRUE').replace(/1([56])0{11}/g, '1.$1E+12');
    const job = await imported(app, line, { hash_config: HASH_CONFIG });
    expect(reasonsOf(job)).toEqual([
      expect.stringMatching(/^created_at is not a time[^.]*\. It was left out\.$/),
    ]);
    expect(await stored('status')).toEqual(['suspended']);
  });

  test('a refused address is named, unless it may be a secret, until its owner is purged', async () => {
    const values = [
      'bo@example',
      'cy\u200b@example.com',
      'Grace <grace@example.com>',
      BCRYPT,
      'GEZDGNBVGY3TQOJQ',
      'grace@example.com',
    ];
    const job = await imported(app, ['email', ...values].join('\n'));
    expect(job.errors.map(({ email }) => email)).toEqual([
      'bo@example',
      'cy<U+200B>@example.com',
      'grace <grace@example.com>',
      null,
      null,
    ]);
    await ok(app.admin.post(`users/${(await userAt(app, 'grace@example.com')).id}/purge`));
    expect(await doorwell.dump()).not.toContain('grace@example.com');
  });
});

test("Auth0's columns for the fields of metadata are put together again", async () => {
  const header =
    'email,user_metadata.country,user_metadata.tags[0],user_metadata.app_metadata.admin,user_metadata.__proto__.x,app_metadata.address.city';
  expect(await imported(app, `${header}\n${ADA},'DE,'new,true,1,'Ulm`)).toMatchObject({
    format: 'auth0',
    ignored_columns: [],
  });
  expect(await stored('metadata')).toEqual([
    { country: 'DE', tags: ['new'], app_metadata: { address: { city: 'Ulm' } } },
  ]);
});

test('any BCP 47 tag is a locale, in a file and in the API', async () => {
  const job = await imported(
    app,
    column('locale', ['zh_Hant_TW', 'de-CH-1996', 'es-419', 'English']),
  );
  expect(await stored('locale')).toEqual(['zh-Hant-TW', 'de-CH-1996', 'es-419', null]);
  expect(reasonsOf(job)).toEqual([expect.stringContaining('locale is not a language tag')]);
  const [id] = await stored('id');
  const locale = 'sr-Latn-RS-u-nu-latn';
  expect(await ok(app.admin.put(`users/${id}`, { locale }))).toMatchObject({ locale });
  await app.configureOrganization({ default_locale: 'zh-Hant-TW' });
});

test('the report is grouped with failures first, filtered, and downloaded whole', async () => {
  const noted = Array.from({ length: 2100 }, (_, n) => `u${n}@example.com,x,${n < 3 ? 'x' : ''}`);
  const { id } = await imported(
    app,
    ['email,picture,locale', ...noted, noted[7], noted[8], '=cmd()'].join('\n'),
    { dry_run: 'true' },
  );
  const imports = importsOf(app);
  const causes = await ok(imports.get(`${id}/causes`));
  expect(causes.map(Object.values)).toEqual([
    ['failed', 'The email address is not valid.', 1],
    ['skipped', 'An earlier row has the same address.', 2],
    ['created', expect.stringMatching(/^picture/), 2100],
    ['created', expect.stringMatching(/^locale/), 3],
  ]);
  const rowsOf = async (query) =>
    (await ok(imports.get(`${id}/errors?${new URLSearchParams(query)}`))).map(({ row }) => row);
  expect(await rowsOf({ cause: causes[3].cause })).toEqual([2, 3, 4]);
  expect(await rowsOf({ outcome: 'skipped' })).toEqual([2102, 2103]);

  expect((await imports.get(`${id}/errors/export`)).body.trim().split('\n')).toHaveLength(2104);
  expect((await imports.get(`${id}/errors/export?outcome=failed`)).body).toBe(
    "row,email,outcome,reason\n2104,'=cmd(),failed,The email address is not valid.\n",
  );
});
