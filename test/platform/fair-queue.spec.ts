import { setImmediate } from 'node:timers/promises';
import { FairQueue, FairShares, Turns } from '../../src/platform/index.js';

test("a tenant's work goes ahead of another's backlog, and each keeps its own order", async () => {
  const [queue, order] = [new FairQueue(1), []];
  const run = (name) => queue.run(name[0], () => setImmediate().then(() => order.push(name)));
  await Promise.all(['a1', 'a2', 'a3', 'a4', 'b1', 'b2', 'c1'].map(run));
  expect(order).toEqual(['a1', 'b1', 'c1', 'a2', 'b2', 'a3', 'a4']);
});

test('no more runs at once than the slots allow, in all and for one tenant, and failures free theirs', async () => {
  const queue = new FairQueue(3, () => 2);
  const [running, most] = [
    { a: 0, b: 0 },
    { a: 0, all: 0 },
  ];
  const work = async (tenant) => {
    running[tenant]++;
    most.a = Math.max(most.a, running.a);
    most.all = Math.max(most.all, running.a + running.b);
    await setImmediate();
    running[tenant]--;
    throw new Error(tenant);
  };
  const tenants = [...'aaaaaaaabbb'];
  const outcomes = await Promise.allSettled(
    tenants.map((name) => queue.run(name, () => work(name))),
  );
  expect(outcomes.map(({ reason }) => reason.message)).toEqual(tenants);
  expect([most, queue.running]).toEqual([{ a: 2, all: 3 }, 0]);
});

test('one tenant may take every place, and each later one still gets an equal share', () => {
  const shares = new FairShares(12);
  const take = (tenant) => {
    let taken = 0;
    for (; shares.hasRoomFor(tenant); taken++)
      void shares.hold(tenant, () => new Promise(() => {}));
    return taken;
  };
  expect([...'abcdefghijklmn'].map(take)).toEqual([12, 6, 4, 3, 2, 2, 1, 1, 1, 1, 1, 1, 0, 0]);
});

test('long computations share one turn in each round of the event loop', async () => {
  const turns = new Turns();
  let [round, isDone] = [0, false];
  const slowly = () => {
    for (const endsAt = performance.now() + 1; performance.now() < endsAt;);
    return round;
  };
  const mapped = Promise.all([...'aaab'].map((tenant) => turns.map(tenant, [1, 2, 3, 4], slowly)));
  void mapped.then(() => (isDone = true));
  for (; !isDone; round++) await setImmediate();
  const laterRounds = (await mapped).flatMap((rounds) => rounds.slice(1));
  expect(new Set(laterRounds).size).toBe(12);
});
