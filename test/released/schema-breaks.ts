const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];

export function resolve(document, node) {
  if (!node?.$ref) return node;
  const keys = node.$ref.split('/').slice(1);
  return resolve(
    document,
    keys.reduce((parent, key) => parent[key], document),
  );
}

const merge = (a, b) => ({
  ...a,
  ...b,
  properties: { ...a.properties, ...b.properties },
  required: [...(a.required ?? []), ...(b.required ?? [])],
});

/** A schema as the plain shapes that a value may have, so that how it is composed is no matter. */
function shapesOf(document, schema) {
  const { allOf = [], oneOf, anyOf, nullable, ...own } = resolve(document, schema);
  const expand = (part) => shapesOf(document, part);
  const choices = oneOf ?? anyOf;
  const factors = [...allOf.map(expand), ...(choices ? [choices.flatMap(expand)] : [])];
  const shapes = factors.reduce(
    (sofar, factor) => sofar.flatMap((a) => factor.map((b) => merge(a, b))),
    [merge({}, own)],
  );
  return nullable ? [...shapes, merge({}, { type: 'null' })] : shapes;
}

/** Whether every value of the second shape's type is of the first one's. */
const covers = (wide, narrow) =>
  !wide.type || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');

const typesOf = (shapes) => [...new Set(shapes.map(({ type }) => type ?? 'anything'))].join(' or ');

/** Compares the schemas of two documents, for what a program sends or for what it reads. */
export class SchemaComparison {
  /** The pairs that are being compared, at which a recursive schema ends. */
  open = [];

  constructor(keptDocument, document, { isInput }) {
    Object.assign(this, { keptDocument, document, isInput });
  }

  breaks(keptSchema, schema, at) {
    if (this.open.some(([a, b]) => a === keptSchema && b === schema)) return [];
    const [kept, now] = [shapesOf(this.keptDocument, keptSchema), shapesOf(this.document, schema)];
    // An input may take more types than it did, and a reply may give fewer.
    const [wide, narrow] = this.isInput ? [now, kept] : [kept, now];
    const retyped = [`${at} was ${typesOf(kept)}, and is ${typesOf(now)}`];
    if (!narrow.every((shape) => wide.some((other) => covers(other, shape)))) return retyped;

    this.open.push([keptSchema, schema]);
    const found = kept.flatMap((before) => {
      const heirs = now.filter((shape) => covers(shape, before) || covers(before, shape));
      if (heirs.length === 0) return before.type === 'null' ? [] : retyped;
      const attempts = heirs.map((after) => this.shapeBreaks(before, after, at));
      return attempts.sort((a, b) => a.length - b.length)[0];
    });
    this.open.pop();
    return found;
  }

  shapeBreaks(before, after, at) {
    const gone = after.enum ? (before.enum ?? []).filter((v) => !after.enum.includes(v)) : [];
    const inner = (key, suffix) =>
      typeof before[key] === 'object' && typeof after[key] === 'object'
        ? this.breaks(before[key], after[key], at + suffix)
        : [];
    return [
      ...gone.map((value) => `${at} has lost the value ${value}`),
      ...Object.entries(before.properties).flatMap(([name, schema]) =>
        after.properties[name]
          ? this.breaks(schema, after.properties[name], `${at}.${name}`)
          : [`${at}.${name} is gone`],
      ),
      ...inner('items', '[]'),
      ...inner('additionalProperties', '.*'),
      ...(this.isInput ? newDemands(before, after, at) : lostAssurances(before, after, at)),
    ];
  }
}

function newDemands(before, after, at) {
  const stricter = [
    ...LOWER_BOUNDS.filter((key) => after[key] > (before[key] ?? -Infinity)),
    ...UPPER_BOUNDS.filter((key) => after[key] < (before[key] ?? Infinity)),
    ...['format', 'pattern'].filter((key) => after[key] && after[key] !== before[key]),
    ...(after.enum && !before.enum ? ['enum'] : []),
  ];
  return [
    ...after.required
      .filter((name) => !before.required.includes(name))
      .map((name) => `${at}.${name} has become required`),
    ...stricter.map((key) => `${at} has a stricter ${key}`),
  ];
}

function lostAssurances(before, after, at) {
  return [
    ...before.required
      .filter((name) => after.properties[name] && !after.required.includes(name))
      .map((name) => `${at}.${name} may now be absent`),
    ...(before.format && before.format !== after.format
      ? [`${at} is no longer a ${before.format}`]
      : []),
  ];
}
