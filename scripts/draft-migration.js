// Writes a migration for whatever the entities have and the migrations lack.
// Usage: npm run migration:draft -- add-teams
import 'reflect-metadata';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { migrations } from '../dist/migrations/index.js';
import '../dist/src/app.module.js';
import { startEmbeddedDatabase } from '../dist/src/platform/database/embedded/index.js';
import { createDataSource } from '../dist/src/platform/index.js';

const name = process.argv[2] ?? '';
if (!/^[a-z][a-z-]*$/.test(name)) {
  console.error('Name the migration, as in: npm run migration:draft -- add-teams');
  process.exit(2);
}

async function difference() {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-draft-'));
  const embedded = await startEmbeddedDatabase(directory);
  const dataSource = createDataSource(embedded.connection, migrations, console.error);
  try {
    await dataSource.initialize();
    await dataSource.runMigrations();
    return await dataSource.driver.createSchemaBuilder().log();
  } finally {
    await dataSource.destroy();
    await embedded.stop();
    fs.rmSync(directory, { recursive: true });
  }
}

/** One statement, with a table's columns on lines of their own. */
function layOut({ query }) {
  const sql = query.trim().replaceAll(' ON UPDATE NO ACTION', '').replace(/ {2,}/g, ' ');
  if (!sql.startsWith('CREATE TABLE'))
    return `      ${sql.replace(' FOREIGN KEY', '\n        FOREIGN KEY')};`;
  const lines = sql
    .replace(' (', ' (\n        ')
    .replace(/, (?="\w+" [a-zA-Z]|CONSTRAINT)/g, ',\n        ')
    .replace(/\)$/, '\n      )');
  return `      ${lines};`;
}

const { upQueries, downQueries } = await difference();
if (upQueries.length === 0) {
  console.log('The entities and the migrations agree.');
  process.exit(0);
}

const timestamp = Date.now();
const className = name.replace(/(?:^|-)([a-z])/g, (_, letter) => letter.toUpperCase()) + timestamp;
const method = (direction, queries) => `  async ${direction}(runner: QueryRunner): Promise<void> {
    await runner.query(\`\n${queries.map(layOut).join('\n')}\n    \`);
  }`;
const file = `migrations/${timestamp}-${name}.ts`;
fs.writeFileSync(
  file,
  `import type { MigrationInterface, QueryRunner } from 'typeorm';

export class ${className} implements MigrationInterface {
${method('up', upQueries)}

${method('down', downQueries.reverse())}
}
`,
);
console.log(`Wrote ${file}. Read it before you commit it.`);
