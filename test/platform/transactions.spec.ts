import { jest } from '@jest/globals';
import pg from 'pg';
import { Database } from '../../src/platform/index.js';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

const NOTE = { name: 'note', text: 'INSERT INTO notes VALUES ($1)' };
const COUNT = { name: 'count-notes', text: 'SELECT count(*)::int AS count FROM notes' };

let database;
const stored = async () => (await doorwell.sql('SELECT n FROM notes ORDER BY n')).map(({ n }) => n);

beforeAll(async () => {
  database = doorwell.get(Database);
  await doorwell.sql('CREATE TABLE notes (n int PRIMARY KEY)');
});
beforeEach(() => doorwell.sql('DELETE FROM notes'));
afterEach(() => jest.restoreAllMocks());

describe('a transaction', () => {
  test('does not claim to have committed after an error that was swallowed', async () => {
    const attempt = database.transaction(async (tx) => {
      await tx.execute(NOTE, [1]);
      await tx.execute(NOTE, [1]).catch(() => undefined);
    });
    await expect(attempt).rejects.toThrow('rolled back');
  });

  test('is not committed by one that TypeORM nests in it', async () => {
    const attempt = database.transaction(async (tx) => {
      await tx.manager.transaction((inner) => inner.query(NOTE.text, [1]));
      throw new Error('on second thoughts');
    });
    await expect(attempt).rejects.toThrow('on second thoughts');
    expect(await stored()).toEqual([]);
  });

  test('runs statements in the order of their calls, awaited or not', async () => {
    const [, counted] = await database.transaction((tx) =>
      Promise.all([tx.execute(NOTE.text, [1]), tx.row(COUNT), tx.execute(NOTE.text, [2])]),
    );
    expect(counted).toEqual({ count: 1 });
  });

  test('is refused once it is over', async () => {
    const tx = await database.transaction(async (open) => open);
    await expect(tx.execute(NOTE, [1])).rejects.toThrow(/already released/);
    await expect(tx.execute(NOTE.text, [1])).rejects.toThrow(/already released/);
  });
});

describe('a prepared write', () => {
  test.each([
    ['a prepared statement', (tx) => tx.rows(COUNT)],
    ['a plain one', (tx) => tx.rows(COUNT.text)],
    ['TypeORM', (tx) => tx.manager.query(COUNT.text)],
  ])('is seen by %s, and rolled back with the rest', async (_, read) => {
    const attempt = database.transaction(async (tx) => {
      await tx.execute(NOTE, [1]);
      expect(await read(tx)).toEqual([{ count: 1 }]);
      await tx.execute(NOTE, [2]);
      throw new Error('on second thoughts');
    });
    await expect(attempt).rejects.toThrow('on second thoughts');
    expect(await stored()).toEqual([]);
  });

  test('that fails takes the whole transaction with it, and spoils no connection', async () => {
    const unseen = { name: 'first-seen-after-a-failure', text: NOTE.text };
    const committed = jest.fn();
    const write = (second) =>
      database.transaction(async (tx) => {
        tx.afterCommit(committed);
        await tx.execute(NOTE, [1]);
        await tx.execute(NOTE, [second]);
        await tx.execute(unseen, [3]);
      });
    await expect(write(1)).rejects.toMatchObject({ code: '23505' });
    expect(await stored()).toEqual([]);
    expect(committed).not.toHaveBeenCalled();
    await write(2);
    expect(await stored()).toEqual([1, 2, 3]);
  });

  test('keeps its side of a savepoint', async () => {
    await database.transaction(async (tx) => {
      await tx.execute(NOTE, [1]);
      await tx.execute('SAVEPOINT here');
      await tx.execute(NOTE, [2]);
      await tx.execute('ROLLBACK TO SAVEPOINT here');
    });
    expect(await stored()).toEqual([1]);
  });
});

describe('what a transaction changed', () => {
  const lastTags = async () =>
    (await doorwell.sql('SELECT tags FROM changes ORDER BY number DESC LIMIT 1'))[0].tags;

  test('is named in the message that commits it', async () => {
    const query = jest.spyOn(pg.Client.prototype, 'query');
    await database.transaction(async (tx) => tx.invalidate('a-note'));
    const sent = query.mock.calls.map(([sql]) => sql).filter((sql) => sql.includes?.('a-note'));
    expect(sent).toEqual([expect.stringMatching(/INSERT INTO changes[^;]+; COMMIT$/)]);
  });

  test('keeps its names as text', async () => {
    const tags = ["']) FROM counter; DROP TABLE notes; --", 'back\\', "\\'", '{"é",}', '$1'];
    await database.transaction(async (tx) => tx.invalidate(...tags));
    expect(await lastTags()).toEqual(tags);
  });

  test('is not named after an error that was swallowed', async () => {
    const attempt = database.transaction(async (tx) => {
      tx.invalidate('never-committed');
      await tx.execute('SELECT 1 / 0').catch(() => undefined);
    });
    await expect(attempt).rejects.toMatchObject({ code: '25P02' });
    expect(await lastTags()).not.toContain('never-committed');
  });
});
