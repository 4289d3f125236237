import fs from 'node:fs';
import path from 'node:path';
import { NodeFS } from '@electric-sql/pglite/nodefs';

/** The part of Emscripten's NODEFS that we rely on. It is internal, so PGlite is pinned exactly. */
interface EmscriptenNodeFs {
  realPath(node: unknown): string;
  stream_ops: { fsync?: (stream: { nfd?: number; node: unknown }) => number };
}

/** PGlite's own file system ignores fsync. This one passes it on to the operating system. */
export class DurableFs extends NodeFS {
  override async init(...args: Parameters<NodeFS['init']>): ReturnType<NodeFS['init']> {
    const { emscriptenOpts } = await super.init(...args);
    const preRun = [...(emscriptenOpts.preRun ?? []), installFsync];
    return { emscriptenOpts: { ...emscriptenOpts, preRun } };
  }
}

function installFsync(module: unknown): void {
  const { NODEFS } = module as { NODEFS: EmscriptenNodeFs };
  // A failure is left to throw and stop the engine: after one, nobody knows what is on disk.
  NODEFS.stream_ops.fsync = ({ nfd, node }) => {
    if (nfd === undefined || fs.fstatSync(nfd).isDirectory()) syncDirectory(NODEFS.realPath(node));
    else fs.fsyncSync(nfd);
    return 0;
  };
}

export function syncTree(directory: string): void {
  for (const entry of fs.readdirSync(directory, { withFileTypes: true })) {
    const entryPath = path.join(directory, entry.name);
    if (entry.isDirectory()) syncTree(entryPath);
    else syncPath(entryPath, 'r+');
  }
  syncDirectory(directory);
}

export function syncDirectory(directory: string): void {
  // Windows cannot flush a directory.
  if (process.platform !== 'win32') syncPath(directory, 'r');
}

function syncPath(target: string, flags: string): void {
  const fd = fs.openSync(target, flags);
  try {
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}
