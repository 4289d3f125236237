import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';

/** The name of the document's components in Ajv, which then compiles each of them only once. */
const SHARED = 'openapi';

/** OpenAPI 3.0's `nullable`, in JSON Schema's words. */
function toJsonSchema(node) {
  if (Array.isArray(node)) return node.map(toJsonSchema);
  if (typeof node !== 'object' || node === null) return node;
  const { nullable, ...rest } = node;
  const schema = Object.fromEntries(
    Object.entries(rest).map(([key, value]) => [key, toJsonSchema(value)]),
  );
  if (typeof schema.$ref === 'string') schema.$ref = SHARED + schema.$ref;
  return nullable === true ? { anyOf: [{ type: 'null' }, schema] } : schema;
}

/** Holds replies to the OpenAPI document: no field missing, mistyped or undeclared. */
export class ApiDescription {
  ajv = addFormats(new Ajv({ strict: false }));
  validators = new Map();

  constructor(document) {
    this.document = document;
    const components = toJsonSchema(document.components);
    for (const [name, schema] of Object.entries(components.schemas)) {
      if (name !== 'PageFrame') schema.additionalProperties ??= false;
    }
    this.ajv.addSchema({ components }, SHARED);
    // Fixed segments win over parameters, as they do in the router.
    this.paths = Object.keys(document.paths)
      .sort((a, b) => a.split('{').length - b.split('{').length)
      .map((path) => [path, new RegExp(`^${path.replace(/\{\w+\}/g, '[^/]+')}$`)]);
  }

  check(method, pathname, { status, body, headers }) {
    const verb = method.toLowerCase();
    const [path] =
      this.paths.find(([path, regex]) => regex.test(pathname) && this.document.paths[path][verb]) ??
      [];
    if (!path || !headers.get('content-type')?.includes('json')) return;
    const { responses } = this.document.paths[path][verb];
    const schema = (responses[status] ?? (status >= 400 && responses.default))?.content?.[
      'application/json'
    ].schema;
    if (!schema)
      throw new Error(`${method} ${path} answered ${status}, which it does not document`);

    if (!this.validators.has(schema)) {
      this.validators.set(schema, this.ajv.compile(toJsonSchema(schema)));
    }
    const validate = this.validators.get(schema);
    if (!validate(body)) {
      throw new Error(
        `${method} ${path} broke its schema: ${JSON.stringify([validate.errors, body])}`,
      );
    }
  }
}
