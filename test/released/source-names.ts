// Names that only the source lists in full. It is read as a whole, so files are free to move.
import fs from 'node:fs';
import path from 'node:path';

/** Every source file as one text, without the lines that are comments. */
export function readSource(checkout) {
  const directory = path.join(checkout, 'src');
  return fs
    .readdirSync(directory, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => fs.readFileSync(path.join(directory, name), 'utf8'))
    .join('\n')
    .replace(/^\s*(\/\/|\/?\*).*$/gm, '');
}

const captures = (text, pattern) =>
  [...text.matchAll(pattern)].map(([, ...groups]) => groups.join(' '));

/** Where a code is defined: after its status, or as one of OAuth's refusals. */
export function errorCodesIn(source) {
  return [
    ...captures(source, /\(\s*([45]\d\d),\s*'(\w+)'/g),
    ...captures(source, /^\s*([45]\d\d): '([a-z]+_[a-z_]+)'/gm),
    ...captures(source, /\brefusal\(\s*'([a-z_]+)'/g).map((code) => `400 ${code}`),
  ];
}

/** The types in the event catalogue that some other code names, and so can record. */
export function eventTypesIn(source) {
  return captures(source, /'([a-z_.]+)': \{\s*wording:/g).filter(
    (type) => source.split(`'${type}'`).length > 2,
  );
}
