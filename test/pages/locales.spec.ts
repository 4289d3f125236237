import { readdirSync } from 'node:fs';

const source = new URL('../../src/', import.meta.url);
const folders = readdirSync(source, { recursive: true }).filter((path) => /\blocales$/.test(path));

async function placeholders(folder, locale) {
  const file = await import(`../../src/${folder}/${locale}.js`);
  return Object.entries(file[locale]).map(([key, text]) => {
    expect(text.trim()).not.toBe('');
    return [key, (text.match(/\{[^}]*\}/g) ?? []).sort()];
  });
}

describe.each(folders)('%s', (folder) => {
  test.each(['de', 'es'])('%s has the keys and placeholders of English', async (locale) => {
    expect(Object.fromEntries(await placeholders(folder, locale))).toEqual(
      Object.fromEntries(await placeholders(folder, 'en')),
    );
  });
});
