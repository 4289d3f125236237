import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const SRC = fileURLToPath(new URL('../src/', import.meta.url));

/** It invents a past for the demo, which no service can write. */
const EXEMPT = ['cli/local/demo-history.ts'];

const files = fs
  .readdirSync(SRC, { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => ({ name, text: fs.readFileSync(SRC + name, 'utf8') }));

const moduleOf = (name) => name.match(/^(platform|cli|[^/]+(\/[^/]+(?=\/))?)/)[0];

const entities = files.flatMap(({ name, text }) =>
  [...text.matchAll(/@Entity\('(\w+)'.*?class (\w+)/gs)].map(([, table, entity]) => ({
    table,
    entity,
    owner: moduleOf(name),
  })),
);

const WRITE =
  /(?:UPDATE|INSERT INTO|DELETE FROM)\s+(\w+)|\.(?:insert|into|update|upsert|save|increment|delete|expire)\(\s*'?(\w+)/g;

function foreignWrites({ name, text }) {
  const written = [...text.matchAll(WRITE)].map(([, bySql, byCall]) => bySql ?? byCall);
  return entities
    .filter(({ table, entity }) => written.includes(table) || written.includes(entity))
    .filter(({ owner }) => owner !== moduleOf(name))
    .map(({ table }) => `${name} writes ${table}`);
}

test('a module writes only its own tables', () => {
  expect(files.filter(({ name }) => !EXEMPT.includes(name)).flatMap(foreignWrites)).toEqual([]);
});

test.each([
  "tx.execute('UPDATE users SET name = $1')",
  'tx.update(User, user, changes)',
  "housekeeping.expire('users', 'true')",
])('%s is found outside the owner, and only there', (text) => {
  expect(foreignWrites({ name: 'sso/oidc/a.ts', text })).toEqual(['sso/oidc/a.ts writes users']);
  expect(foreignWrites({ name: 'identity/users/a.ts', text })).toEqual([]);
});
