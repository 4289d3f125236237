// Installs and builds whatever is missing or out of date, so that a fresh clone needs one command.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

process.chdir(path.join(import.meta.dirname, '..'));

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Doorwell needs Node 20.19 or later, and this is ${process.version}.`);
  process.exit(1);
}

function fingerprint(inputs) {
  const hash = createHash('sha256');
  const add = (entry) => {
    if (entry.endsWith('.d.ts')) return; // types leave no trace in what is built
    if (!fs.statSync(entry).isDirectory()) return hash.update(entry).update(fs.readFileSync(entry));
    for (const name of fs.readdirSync(entry).sort()) add(path.join(entry, name));
  };
  inputs.forEach(add);
  return hash.digest('hex');
}

function run(command) {
  const { status } = spawnSync(command, { stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs `make` unless `directory` was last made from these very inputs. */
function ensure(directory, inputs, make) {
  const stampFile = path.join(directory, '.made-from');
  const stamp = fingerprint(inputs);
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === stamp) return;
  make();
  fs.writeFileSync(stampFile, stamp);
}

// A linked node_modules belongs to another checkout, and installing would empty it.
if (!fs.lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) {
  ensure('node_modules', ['package-lock.json'], () => {
    console.log('Installing dependencies…');
    run('npm ci --include=dev --loglevel=error');
  });
}

ensure('dist', ['src', 'migrations', 'package-lock.json', '.swcrc', 'nest-cli.json'], () => {
  for (const built of ['dist/src', 'dist/migrations']) {
    fs.rmSync(built, { recursive: true, force: true });
  }
  run('npm run --silent build:server');
});

if (!process.argv.includes('--server-only')) {
  ensure('dist/dashboard', ['dashboard', 'package-lock.json'], () => {
    run('npm run --silent build:dashboard');
  });
}
