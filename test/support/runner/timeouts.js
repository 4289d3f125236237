// The runner has no time limits, so one test that hangs would hold up the whole run.
import { bind as bindEach } from 'jest-each';

const DEFAULT_MS = 120_000;
const limitsByFile = new Map();

jest.setTimeout = (ms) => limitsByFile.set(expect.getState().testPath, ms);

function limited(work, ownMs) {
  if (work.length > 0) throw new Error('Return a promise instead of taking a `done` callback');
  return async () => {
    const ms = ownMs ?? limitsByFile.get(expect.getState().testPath) ?? DEFAULT_MS;
    const { promise, cancel } = rejectAfter(ms);
    try {
      await Promise.race([work(), promise]);
    } finally {
      cancel();
    }
  };
}

function rejectAfter(ms) {
  let timer;
  const promise = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Exceeded the time limit of ${ms} ms`)), ms);
  });
  return { promise, cancel: () => clearTimeout(timer) };
}

function withLimit(declare) {
  const test = (name, work, ms) => declare(name, limited(work, ms));
  return Object.assign(test, { each: bindEach(test, false) });
}

globalThis.test = globalThis.it = Object.assign(withLimit(test), {
  only: withLimit(test.only),
  skip: test.skip,
});

for (const name of ['beforeAll', 'beforeEach', 'afterEach', 'afterAll']) {
  const declare = globalThis[name];
  globalThis[name] = (work, ms) => declare(limited(work, ms));
}
