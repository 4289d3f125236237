// Preloaded into every thread of a child. Logs each file that is flushed to FSYNC_LOG, and makes
// fsync fail once FSYNC_LOG.broken exists.
import fs from 'node:fs';

const { openSync, fsyncSync } = fs;
const paths = new Map();

fs.openSync = (path, ...rest) => {
  const fd = openSync(path, ...rest);
  paths.set(fd, path);
  return fd;
};

fs.fsyncSync = (fd) => {
  if (fs.existsSync(`${process.env.FSYNC_LOG}.broken`)) throw new Error('EIO: i/o error, fsync');
  fsyncSync(fd);
  fs.appendFileSync(process.env.FSYNC_LOG, `${paths.get(fd)}\n`);
};
