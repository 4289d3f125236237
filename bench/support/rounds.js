// Measures contenders in turn, round after round, so that the machine's moods hit them all alike.
import { load } from './load.js';
import { cpuMicroseconds, familyMegabytes } from './processes.js';

export const CONNECTIONS = 32;
const WARM_UP_SECONDS = 4;

export function percentile(values, share) {
  return Float64Array.from(values).sort()[Math.floor((values.length - 1) * share)];
}

export const median = (values) => percentile(values, 0.5);

/** The CPU time that the processes spend while `work` runs. */
export async function cpuDuring(pids, work) {
  const total = () => pids.reduce((sum, pid) => sum + cpuMicroseconds(pid), 0);
  const before = total();
  const result = await work();
  return { cpu: total() - before, result };
}

/** A contender that answers `next`'s requests on some nodes, helped by some stores. */
export function overHttp({ nodes, storePids = [] }, next, connections = CONNECTIONS) {
  const pids = nodes.map(({ pid }) => pid);
  const ports = nodes.map(({ port }) => port);
  return async (seconds) => {
    const startedAt = performance.now();
    const { cpu, result: times } = await cpuDuring([...pids, ...storePids], () =>
      load({ ports, next, seconds, connections }),
    );
    return {
      cpu,
      times,
      ms: performance.now() - startedAt,
      megabytes: pids.reduce((sum, pid) => sum + familyMegabytes(pid), 0),
    };
  };
}

/** A contender with no server around it: one operation, again and again, in this process. */
export function inProcess(operation, atOnce = 1) {
  return async (seconds) => {
    const [times, before, startedAt] = [[], process.cpuUsage(), performance.now()];
    const repeat = async () => {
      for (let start; (start = performance.now()) < startedAt + seconds * 1000;) {
        await operation();
        times.push(performance.now() - start);
      }
    };
    await Promise.all(Array.from({ length: atOnce }, repeat));
    const { user, system } = process.cpuUsage(before);
    return { cpu: user + system, times, ms: performance.now() - startedAt };
  };
}

/**
 * Prints each contender's medians over the rounds.
 * @returns each round's `figures` of a contender, and the `ratio` of two, by default of their CPU
 */
export async function compete(title, contenders, { rounds, seconds }) {
  const runs = new Map(Object.keys(contenders).map((name) => [name, []]));
  for (const run of Object.values(contenders)) await run(WARM_UP_SECONDS);
  for (let round = 0; round < rounds; round++) {
    for (const [name, run] of Object.entries(contenders))
      runs.get(name).push(summarize(await run(seconds)));
  }
  console.log(`\n${title}`);
  console.table(Object.fromEntries([...runs].map(([name, each]) => [name, medians(each)])));
  const figures = (name, column) => runs.get(name).map((run) => run[column]);
  const ratio = (one, other, column = 'CPU µs') =>
    figures(one, column).map((figure, round) => figure / figures(other, column)[round]);
  return { figures, ratio };
}

function summarize({ cpu, times, ms, megabytes }) {
  return {
    'per second': (times.length / ms) * 1000,
    'p50 ms': percentile(times, 0.5),
    'p99 ms': percentile(times, 0.99),
    ...(megabytes && { MB: megabytes }),
    'CPU µs': cpu / times.length,
  };
}

function medians(runs) {
  return Object.fromEntries(
    Object.keys(runs[0]).map((key) => [key, rounded(median(runs.map((run) => run[key])))]),
  );
}

export const rounded = (value) => Number(value.toPrecision(3));
