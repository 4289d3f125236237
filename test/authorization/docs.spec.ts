import fs from 'node:fs';
import { useDoorwell } from '../support/doorwell.js';

const doorwell = useDoorwell();

test.each([
  ['authorization', 10],
  ['workspaces', 8],
  ['groups', 4],
])('the examples in %s.md, run in order, get the replies that it shows', async (name, least) => {
  const page = fs.readFileSync(new URL(`../../docs/${name}.md`, import.meta.url), 'utf8');
  const app = await doorwell.newApp();
  const examples = [...page.matchAll(/```http\n(.*?)\n```/gs)].flatMap(([, block]) =>
    block.split('\n\n'),
  );
  expect(examples.length).toBeGreaterThan(least);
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
