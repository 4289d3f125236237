// The three questions of growth. Any reply but the right one, a 503 too, ends the benchmark.
import { setTimeout } from 'node:timers/promises';
import { load } from '../support/load.js';
import { median, rounded } from '../support/rounds.js';

const ROUNDS = 9;
const REQUESTS_IN_A_ROUND = 7;
const WARM_UP_REQUESTS = 50;

const time = (port, next, count) => load({ ports: [port], next, connections: 1, count });

function print(title, rows) {
  console.log(`\n${title}`);
  console.table(rows);
}

/** Each side is a port and the requests to send there. They take turns. */
export async function compareSizes(targets, tenth, whole) {
  const rows = {};
  for (const name of Object.keys(whole.requests)) {
    const times = [[], []];
    for (const { port, requests } of [tenth, whole])
      await time(port, requests[name], WARM_UP_REQUESTS);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [side, { port, requests }] of [tenth, whole].entries())
        times[side].push(...(await time(port, requests[name], REQUESTS_IN_A_ROUND)));
    }
    const [small, large] = times.map(median);
    rows[name] = { 'a tenth': rounded(small), whole: rounded(large) };
    targets.atMost(`${name}: whole / a tenth`, large / small, 1.5);
  }
  print("The small tenant's requests, median ms", rows);
}

export async function timeLists(targets, port, lists) {
  const rows = {};
  for (const [name, next] of Object.entries(lists)) {
    const [first, ...later] = await time(port, next, 1 + REQUESTS_IN_A_ROUND);
    rows[name] = { first: rounded(first), median: rounded(median(later)) };
    targets.atMost(`the big tenant's ${name}, ms`, median(later), 300);
  }
  print("The big tenant's lists, ms", rows);
}

export async function compareLoads(targets, port, requests, loads) {
  const timeAll = async () => {
    const times = new Map(Object.keys(requests).map((name) => [name, []]));
    for (let round = 0; round < ROUNDS; round++) {
      for (const [name, each] of times)
        each.push(...(await time(port, requests[name], REQUESTS_IN_A_ROUND)));
    }
    return Object.fromEntries([...times].map(([name, each]) => [name, rounded(median(each))]));
  };
  const rows = {};
  for (const [name, [connections, next]] of Object.entries(loads)) {
    const alone = await timeAll();
    let isOver = false;
    const loading = load({
      ports: [port],
      connections,
      seconds: 120,
      next: (index) => !isOver && next(index),
    });
    const timing = setTimeout(1000)
      .then(timeAll)
      .finally(() => (isOver = true));
    const [beside] = await Promise.all([timing, loading]);
    Object.assign(rows, { [`before ${name}`]: alone, [name]: beside });
    const ratios = Object.keys(requests).map((request) => beside[request] / alone[request]);
    targets.atMost(`beside ${name}: the most slowed / alone`, Math.max(...ratios), 3);
  }
  print("The small tenant's requests beside the big one's load, median ms", rows);
}
