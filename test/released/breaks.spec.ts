// Shows that the comparisons with a release catch each kind of break, and let additions pass.
import { commandBreaks } from './command-breaks.js';
import { losses } from './losses.js';
import { openApiBreaks } from './openapi-breaks.js';
import { errorCodesIn, eventTypesIn } from './source-names.js';

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ content: { 'application/json': { schema } } });
const object = (properties, required = []) => ({ type: 'object', properties, required });
const text = (more = {}) => ({ type: 'string', ...more });

/** A document, and its parts for a test to change. */
function example() {
  const input = object(
    {
      title: text({ maxLength: 80 }),
      state: text({ enum: ['draft', 'live'] }),
      tag: text({ nullable: true }),
      rank: { type: 'integer' },
    },
    ['title'],
  );
  const note = object(
    { id: text({ format: 'uuid' }), replies: { type: 'array', items: ref('Note') } },
    ['id'],
  );
  const [queued, page] = [object({ ticket: text() }), object({ total: { type: 'integer' } })];
  const post = {
    security: [{ apiKey: [] }, { accessToken: [] }],
    parameters: [{ name: 'lang', in: 'query', schema: text() }],
    requestBody: json(ref('Input')),
    responses: {
      200: json({ allOf: [object({ data: { oneOf: [ref('Note'), queued] } }), page] }),
      409: { description: '- `TAKEN`: It exists.\n- `FULL`: No room.\n' },
    },
  };
  const get = { responses: { 204: {} } };
  const document = {
    paths: { '/{org}': { get, post } },
    components: { schemas: { Input: input, Note: note } },
  };
  return { document, get, post, input, note, queued, page };
}

describe('the comparison of OpenAPI documents', () => {
  function after(change) {
    const parts = example();
    change(parts);
    return openApiBreaks(example().document, parts.document);
  }

  test.each([
    ['GET /{org} is gone', ({ document }) => delete document.paths['/{org}'].get],
    ['GET /{org} now needs a credential', ({ get }) => (get.security = [{ apiKey: [] }])],
  ])('reports: %s', (message, change) => {
    expect(after(change)).toEqual([message]);
  });

  test.each([
    ['no longer takes accessToken', ({ post }) => post.security.pop()],
    ['query.lang is gone', ({ post }) => post.parameters.pop()],
    ['query.lang has become required', ({ post }) => (post.parameters[0].required = true)],
    [
      'header.x has become required',
      ({ post }) => post.parameters.push({ name: 'x', in: 'header', required: true }),
    ],
    ['body has become required', ({ post }) => (post.requestBody.required = true)],
    ['body as application/json is gone', ({ post }) => delete post.requestBody],
    ['body.state is gone', ({ input }) => delete input.properties.state],
    ['body.state has become required', ({ input }) => input.required.push('state')],
    ['body.state has lost the value live', ({ input }) => input.properties.state.enum.pop()],
    ['body.title has a stricter maxLength', ({ input }) => input.properties.title.maxLength--],
    ['body.title has a stricter enum', ({ input }) => (input.properties.title.enum = ['a'])],
    ['body.title has a stricter format', ({ input }) => (input.properties.title.format = 'uri')],
    ['body.rank has a stricter minimum', ({ input }) => (input.properties.rank.minimum = 0)],
    ['body.rank was integer, and is string', ({ input }) => (input.properties.rank = text())],
    ['body.tag was string or null, and is string', ({ input }) => (input.properties.tag = text())],
    ['409 is gone', ({ post }) => delete post.responses[409]],
    [
      '409 has lost the code FULL',
      ({ post }) => (post.responses[409].description = '- `TAKEN`: `FULL`'),
    ],
    ['200.total is gone', ({ page }) => delete page.properties.total],
    ['200.total was integer, and is number', ({ page }) => (page.properties.total.type = 'number')],
    [
      '200.total was integer, and is integer or null',
      ({ page }) => (page.properties.total.nullable = true),
    ],
    ['200.data.ticket is gone', ({ queued }) => delete queued.properties.ticket],
    [
      '200.data.replies[] was object, and is string',
      ({ note }) => (note.properties.replies.items = text()),
    ],
  ])('reports: %s', (message, change) => {
    expect(after(change)).toEqual([`POST /{org} ${message}`]);
  });

  test.each([
    ['may now be absent', ({ note }) => note.required.pop()],
    ['is no longer a uuid', ({ note }) => (note.properties.id = text())],
  ])('reports, in a schema that holds itself: %s', (message, change) => {
    expect(after(change).sort()).toEqual(
      ['data', 'data.replies[]'].map((at) => `POST /{org} 200.${at}.id ${message}`),
    );
  });

  test.each([
    ['a new route', ({ document, get }) => (document.paths['/new'] = { get })],
    ['a new optional input', ({ input }) => (input.properties.color = text())],
    ['an input that becomes optional', ({ input }) => input.required.pop()],
    ['a new accepted value', ({ input }) => input.properties.state.enum.push('gone')],
    ['a wider type of input', ({ input }) => (input.properties.rank.type = 'number')],
    ['a higher limit', ({ input }) => input.properties.title.maxLength++],
    [
      'a new field in a reply',
      ({ note }) => note.required.push('at') && (note.properties.at = text()),
    ],
    [
      'a renamed path parameter',
      ({ document }) => (document.paths = { '/{slug}': document.paths['/{org}'] }),
    ],
    [
      'a renamed schema',
      ({ document, post, input, note }) => {
        document.components.schemas = { Draft: input, Note: note };
        post.requestBody = json(ref('Draft'));
      },
    ],
  ])('allows %s', (_, change) => {
    expect(after(change)).toEqual([]);
  });
});

describe('the comparison of commands', () => {
  const flag = { required: false, takesValue: true };
  const kept = { list: { '--sort': { ...flag, choices: ['name', 'age'] }, '--search': flag } };
  const changed = (inputs) => ({ list: { ...kept.list, ...inputs } });

  test.each([
    ['list is gone', {}],
    ['list --search is gone', { list: { '--sort': flag } }],
    ['list --search has become required', changed({ '--search': { ...flag, required: true } })],
    ['list --org has become required', changed({ '--org': { ...flag, required: true } })],
    ['list --search differs in taking a value', changed({ '--search': { takesValue: false } })],
    ['list --sort no longer takes age', changed({ '--sort': { ...flag, choices: ['name'] } })],
    [
      'list --search no longer takes other values',
      changed({ '--search': { ...flag, choices: ['a'] } }),
    ],
  ])('reports: %s', (message, commands) => {
    expect(commandBreaks(kept, commands)).toEqual([message]);
  });

  test('allows a new command, a new optional flag and more choices', () => {
    const commands = { ...changed({ '--all': flag, '--sort': flag }), show: {} };
    expect(commandBreaks(kept, commands)).toEqual([]);
  });
});

describe('the comparison of stored data', () => {
  test.each([
    ['.name was "Ada", is undefined', { name: 'Ada' }, {}],
    ['[0].age was 36, is "36"', [{ id: 1, age: 36 }], [{ id: 1, age: '36' }]],
    ['.tags has lost "a"', { tags: ['a', 'a'] }, { tags: ['a', 'b'] }],
    ['.tags was [], is null', { tags: [] }, { tags: null }],
  ])('reports: %s', (message, kept, now) => {
    expect(losses(kept, now)).toEqual([message]);
  });

  test('allows more fields and items, in another order', () => {
    expect(losses([{ id: 1 }, { id: 2 }], [{ id: 3 }, { id: 2, age: 5 }, { id: 1 }])).toEqual([]);
  });
});

test('the source has a code where it is made, not where it is looked up', () => {
  const source = `
    const gone = defineError(\n410,\n'GONE', 'It is gone.'), slow = refusal('slow_down', 'Wait.');
    if (error.code === 'TESTED') return;`;
  expect(errorCodesIn(source)).toEqual(['410 GONE', '400 slow_down']);
});

test('the source has an event type that is both in the catalogue and named elsewhere', () => {
  const source = `
    'user.created': {\n wording: 'Created' }, 'user.worded': { wording: 'Worded' },
    if (type === 'user.tested') record({ type: 'user.created' });
    const title = t('page.opened');
    'page.opened': 'Opened',`;
  expect(eventTypesIn(source)).toEqual(['user.created']);
});
