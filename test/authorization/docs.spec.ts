import fs from 'node:fs';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();
const page = fs.readFileSync(new URL('../../docs/authorization.md', import.meta.url), 'utf8');

test('the examples in the manual, run in order, get the replies that it shows', async () => {
  const app = await doorwell.newApp();
  const examples = [...page.matchAll(/```http\n(.*?)\n```/gs)].flatMap(([, block]) =>
    block.split('\n\n'),
  );
  expect(examples.length).toBeGreaterThan(10);
  const ids = new Map();
  const fillIn = (text) => text.replace(/\{(\w+)\}/g, (_, name) => ids.get(name));

  for (const example of examples) {
    const [request, shown = '{}'] = example.split('\n→ ');
    const [, method, path, body] = /^(\w+) (\S+)(?:\n(.*))?$/s.exec(fillIn(request));
    const reply = await app.backend.send(method, path, body);
    expect({ request, error: reply.body.error }).toEqual({ request });

    const named = /"id": "\{(\w+)\}"/.exec(shown);
    if (named) ids.set(named[1], reply.body.data.id);
    expect({ request, reply: reply.body }).toMatchObject({ reply: JSON.parse(fillIn(shown)) });
  }
});
