import { jest } from '@jest/globals';
import pg from 'pg';
import { Database } from '../../src/platform/index.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

const QUOTIENT = {
  name: 'quotient',
  text: 'SELECT 100 / $1::int AS quotient, $2::text AS label WHERE $1 <> 7',
};

let database;
beforeAll(() => void (database = doorwell.get(Database)));
afterEach(() => jest.restoreAllMocks());

/** The names of the statements in each round trip that includes the given one. */
function tripsWith({ name }) {
  const query = jest.spyOn(pg.Client.prototype, 'query');
  return () =>
    query.mock.calls
      .map(([trip]) => trip.calls?.map(({ statement }) => statement.name))
      .filter((names) => names?.includes(`read:${name}`));
}

describe('the lookups of one tick', () => {
  const lookUp = (values) => database.lookUp(QUOTIENT, values);

  test('share a round trip, and each get their own row or none', async () => {
    const trips = tripsWith(QUOTIENT);
    const asked = [
      [4, 'a,"b"'],
      [7, 'none'],
      [4, null],
      [50, ''],
    ];
    expect(await Promise.all(asked.map(lookUp))).toEqual([
      { quotient: 25, label: 'a,"b"' },
      undefined,
      { quotient: 25, label: null },
      { quotient: 2, label: '' },
    ]);
    expect(trips()).toHaveLength(1);
  });

  test("do not fail for a neighbour's bad value", async () => {
    const outcomes = await Promise.allSettled([1, 0, 2, 'x'].map((n) => lookUp([n, ''])));
    expect(outcomes.map(({ value, reason }) => value?.quotient ?? reason.code)).toEqual([
      100,
      '22012',
      50,
      '22P02',
    ]);
  });
});

test('a prepared statement reads each type as a plain query does, every time', async () => {
  const text = `SELECT $1::timestamptz AS at, $2::jsonb AS json, $3::text[] AS list, $4::bytea AS bytes,
                  $5::boolean AS flag, $6::bigint AS big, $7::uuid AS nothing`;
  const values = [new Date(1), { a: ['é'] }, ['{', null], Buffer.from([0, 255]), false, 2 ** 40];
  values.push(undefined);
  const plain = await database.row(text, values);
  expect(plain).toMatchObject({ at: new Date(1), list: ['{', null], nothing: null });
  expect(await database.row({ name: 'types', text }, values)).toEqual(plain);
  expect(await database.lookUp({ name: 'types', text }, values)).toEqual(plain);
  expect(await database.lookUp({ name: 'types', text }, values)).toEqual(plain);
  expect(await database.row({ name: 'types', text }, values)).toEqual(plain);
  const other = { name: 'types', text: 'SELECT 1 AS other' };
  expect(await database.lookUp(other, [])).toEqual({ other: 1 });
});
