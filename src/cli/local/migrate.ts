import type { EntityManager } from 'typeorm';
import { applyMigrations, migrationsIn, withStartupLock } from '../../platform/index.js';
import { Failure } from '../failure.js';
import type { Terminal } from '../terminal/terminal.js';
import { withDatabase } from './deployment.js';

export function migrateUp(terminal: Terminal): Promise<void> {
  return withDatabase(terminal, async (dataSource) => {
    const applied = await withStartupLock(dataSource, applyMigrations);
    terminal.show(applied.map((name) => ({ name, status: 'applied' })));
  });
}

export function migrateDown(terminal: Terminal): Promise<void> {
  return withDatabase(terminal, async (dataSource) => {
    const [name] = await appliedNames(dataSource.manager);
    if (!name) throw new Failure('No migration has been applied.');
    await terminal.confirm(`Undo ${name}, and lose the data in what it added?`);
    await withStartupLock(dataSource, async (manager) => {
      const [last] = await appliedNames(manager);
      if (last !== name) throw new Failure('The schema has changed since the question was asked.');
      await migrationsIn(manager).undoLastMigration();
    });
    terminal.show([{ name, status: 'pending' }]);
  });
}

export function migrateStatus(terminal: Terminal): Promise<void> {
  return withDatabase(terminal, async (dataSource) => {
    const applied = await appliedNames(dataSource.manager);
    const known = dataSource.migrations.map(({ name, constructor }) => name ?? constructor.name);
    terminal.show([
      ...known.map((name) => ({ name, status: applied.includes(name) ? 'applied' : 'pending' })),
      ...applied
        .filter((name) => !known.includes(name))
        .map((name) => ({ name, status: 'unknown' })),
    ]);
  });
}

/** The last comes first. */
async function appliedNames(manager: EntityManager): Promise<string[]> {
  return (await migrationsIn(manager).getExecutedMigrations()).map(({ name }) => name);
}
