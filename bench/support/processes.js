// Starts servers, and reads from Linux's /proc what they use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';

const START_DEADLINE_MS = 120_000;
const MICROSECONDS_PER_TICK = 10_000;

export async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

export function scratchDirectory(defer) {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'doorwell-bench-'));
  defer(() => fs.rmSync(directory, { recursive: true }));
  return directory;
}

/** Runs a server, with its output in a file as in production, and waits until `probe` answers 200. */
export async function serve(defer, [command, ...args], { env, probe }) {
  const directory = scratchDirectory(defer);
  const logFile = path.join(directory, 'log');
  const log = fs.openSync(logFile, 'a');
  const startedAt = performance.now();
  const child = spawn(command, args, { env, cwd: directory, stdio: ['ignore', log, log] });
  fs.closeSync(log);
  const exited = once(child, 'close');
  const stop = () => (child.kill(), exited);
  defer(stop);

  while (!(await fetch(probe).catch(() => undefined))?.ok) {
    if (child.exitCode !== null || performance.now() - startedAt > START_DEADLINE_MS)
      throw new Error(`${command} did not start:\n${fs.readFileSync(logFile, 'utf8')}`);
    await setTimeout(25);
  }
  return { pid: child.pid, startMs: performance.now() - startedAt, stop };
}

/** The fields after the command's name, so field 3 of proc_pid_stat(5) is at index 0. */
function statOf(pid) {
  const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

export function parentOf(pid) {
  return Number(statOf(pid)[1]);
}

function familyOf(pid) {
  const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g);
  return [pid, ...(children ?? [])];
}

/** User and system time of a process, its threads and its children, those that have ended too. */
export function cpuMicroseconds(pid) {
  for (;;) {
    const family = familyOf(pid);

    try {
      const ticks = family.flatMap((each) => statOf(each).slice(11, 15));
      return ticks.reduce((sum, count) => sum + Number(count), 0) * MICROSECONDS_PER_TICK;
    } catch (error) {
      // A child has just ended, and its time has moved to the parent.
      if (error.code !== 'ENOENT' && error.code !== 'ESRCH') throw error;
    }
  }
}

export function residentMegabytes(pid) {
  return /VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
}

/** With its workers. */
export function familyMegabytes(pid) {
  return familyOf(pid).reduce((sum, each) => sum + residentMegabytes(each), 0);
}

/** The most memory that a process holds while `work` runs. */
export async function peakMegabytes(pid, work) {
  let peak = residentMegabytes(pid);
  const sampler = setInterval(() => (peak = Math.max(peak, residentMegabytes(pid))), 10);
  await work().finally(() => clearInterval(sampler));
  return peak;
}
