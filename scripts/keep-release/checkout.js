import { execFileSync } from 'node:child_process';
import path from 'node:path';

export const ROOT = path.join(import.meta.dirname, '../..');

const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8' }).trim();

export const hashOf = (commit) => git(ROOT, 'rev-parse', '--verify', `${commit}^{commit}`);

/** Checks the commit out, and builds it with the dependencies of its own lock file. */
export function build(hash, directory) {
  git(ROOT, 'clone', '--quiet', '--no-checkout', ROOT, directory);
  git(directory, 'checkout', '--quiet', '--detach', hash);
  execFileSync(process.execPath, ['scripts/ensure-built.js'], { cwd: directory, stdio: 'inherit' });
  return directory;
}

export function existing(hash, directory) {
  if (git(directory, 'rev-parse', 'HEAD') !== hash || git(directory, 'diff', '--stat', 'HEAD'))
    throw new Error(`${directory} is not an unchanged checkout of ${hash}.`);
  return path.resolve(directory);
}
