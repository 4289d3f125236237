import { resolve, SchemaComparison } from './schema-breaks.js';

/** By method and path. What a path calls its parameters is invisible to a caller. */
function operationsOf({ paths }) {
  return new Map(
    Object.entries(paths).flatMap(([path, item]) =>
      Object.entries(item).map(([method, operation]) => [
        `${method} ${path.replace(/\{\w+\}/g, '{}')}`,
        { ...operation, name: `${method.toUpperCase()} ${path}` },
      ]),
    ),
  );
}

/** The parameters of one place as an object's schema, so that the rules for fields hold for them. */
function parametersIn(place, document, { parameters = [] }) {
  const here = parameters.map((p) => resolve(document, p)).filter((p) => p.in === place);
  return {
    properties: Object.fromEntries(here.map(({ name, schema = {} }) => [name, schema])),
    required: here.filter(({ required }) => required).map(({ name }) => name),
  };
}

function contentBreaks(comparison, before, after, at) {
  return Object.entries(before?.content ?? {}).flatMap(([type, { schema = {} }]) =>
    after?.content?.[type]
      ? comparison.breaks(schema, after.content[type].schema ?? {}, at)
      : [`${at} as ${type} is gone`],
  );
}

/** A refusal's description lists its codes. */
const codesOf = ({ description = '' }) => description.match(/(?<=^- `)\w+(?=`)/gm) ?? [];

function credentialBreaks(before, after, at) {
  const [kept, now] = [before, after].map(({ security = [] }) => security.flatMap(Object.keys));
  if (now.length === 0) return [];
  if (kept.length === 0) return [`${at} now needs a credential`];
  return kept.filter((name) => !now.includes(name)).map((name) => `${at} no longer takes ${name}`);
}

/** One sentence for each way in which `document` breaks a program written against `kept`. */
export function openApiBreaks(kept, document) {
  const inputs = new SchemaComparison(kept, document, { isInput: true });
  const outputs = new SchemaComparison(kept, document, { isInput: false });

  function requestBreaks(before, after, at) {
    const [keptBody, body] = [
      resolve(kept, before.requestBody),
      resolve(document, after.requestBody),
    ];
    return [
      ...['query', 'header', 'cookie'].flatMap((place) =>
        inputs.breaks(
          parametersIn(place, kept, before),
          parametersIn(place, document, after),
          `${at} ${place}`,
        ),
      ),
      ...(body?.required && !keptBody?.required ? [`${at} body has become required`] : []),
      ...contentBreaks(inputs, keptBody, body, `${at} body`),
    ];
  }

  function responseBreaks(before, after, at) {
    if (!after) return [`${at} is gone`];
    const lostCodes = codesOf(before).filter((code) => !codesOf(after).includes(code));
    return [
      ...lostCodes.map((code) => `${at} has lost the code ${code}`),
      ...contentBreaks(outputs, before, after, at),
    ];
  }

  const operations = operationsOf(document);
  return [...operationsOf(kept)].flatMap(([key, before]) => {
    const after = operations.get(key);
    if (!after) return [`${before.name} is gone`];
    return [
      ...credentialBreaks(before, after, before.name),
      ...requestBreaks(before, after, before.name),
      ...Object.entries(before.responses).flatMap(([status, response]) =>
        responseBreaks(
          resolve(kept, response),
          resolve(document, after.responses[status]),
          `${before.name} ${status}`,
        ),
      ),
    ];
  });
}
