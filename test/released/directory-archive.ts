// A directory as one buffer, in V8's serialization format, which every later Node reads.
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';

export function pack(directory) {
  const names = fs.readdirSync(directory, { recursive: true }).sort();
  return v8.serialize(
    names.map((name) => {
      const file = path.join(directory, name);
      const content = fs.statSync(file).isDirectory() ? null : fs.readFileSync(file);
      return [name.replaceAll(path.sep, '/'), content];
    }),
  );
}

export function unpack(archive, directory) {
  for (const [name, content] of v8.deserialize(archive)) {
    const file = path.join(directory, name);
    if (content) fs.writeFileSync(file, content, { mode: 0o600 });
    else fs.mkdirSync(file, { mode: 0o700 });
  }
}
