// Reads a user's JSON Schema, and refuses what structured outputs or a table cannot hold.

export type Scalar = string | number | boolean;

/** One plain value, in the keywords that are passed on to the API. */
export interface ValueSchema {
  type: 'string' | 'number' | 'integer' | 'boolean';
  format?: string;
  pattern?: string;
  enum?: Scalar[];
}

export type Shape = { description?: string } & (
  | { kind: 'value'; value: ValueSchema }
  | { kind: 'list'; item: Shape }
  | { kind: 'object'; properties: [name: string, shape: Shape][] }
);

type Node = Record<string, unknown>;

const FORMATS = ['date', 'date-time', 'time', 'duration', 'email', 'hostname', 'uri', 'ipv4', 'ipv6', 'uuid'];
const BOUND =
  /^(?:(?:exclusiveM|m)(?:in|ax)imum|multipleOf|m(?:in|ax)(?:Length|Properties|Contains)|maxItems|uniqueItems)$/;
const READ = ['type', 'properties', 'items', 'enum', 'const', 'format', 'pattern', 'description', 'title'];
/** These ask nothing of the model. Any value may be missing, so `required` and `default` are among them. */
const PASSED_OVER =
  /^(?:\$(?:schema|id|defs|comment)|definitions|required|default|examples?|nullable|deprecated|(?:read|write)Only|additionalProperties|minItems|x-.*)$/;
const BEYOND_THE_API = /\(\?<?[=!]|\\[1-9bBk]/;

const isNode = (value: unknown): value is Node => typeof value === 'object' && value !== null && !Array.isArray(value);

export function refusal(path: readonly string[], reason: string): Error {
  return new Error(`params.schema${path.length > 0 ? `, at ${path.join('.')}` : ''}: ${reason}`);
}

export function shapeOf(root: unknown): Shape {
  /** `open` has the references that lead here. */
  function read(node: unknown, path: string[], open: string[]): Shape {
    if (!isNode(node)) throw refusal(path, 'a schema is an object, such as { type: string }.');
    const { $ref, anyOf, oneOf, allOf, ...own } = node;
    if (typeof $ref === 'string') {
      if (open.includes($ref))
        throw refusal(path, `${$ref} refers to itself, and Claude does not support recursive schemas.`);
      return read({ ...resolve(root, $ref, path), ...own }, path, [...open, $ref]);
    }
    const choices = anyOf ?? oneOf ?? allOf;
    if (choices !== undefined) {
      const [only, ...more] = [choices].flat().filter((choice) => !isNode(choice) || !isNull(choice.type));
      if (!isNode(only) || more.length > 0)
        throw refusal(path, 'a column has one type, so give only one choice other than null.');
      return read({ ...only, ...own }, path, open);
    }
    checkKeywords(own, path);
    const said = own.description ?? own.title;
    const description = typeof said === 'string' ? said : undefined;
    const type = typeOf(own, path);
    if (type === 'array') {
      if (own.items === undefined) throw refusal(path, 'an array needs "items".');
      return { kind: 'list', description, item: read(own.items, path, open) };
    }
    if (type !== 'object') return { kind: 'value', description, value: valueOf(own, type, path) };
    const entries = isNode(own.properties) ? Object.entries(own.properties) : [];
    if (entries.length === 0 || isNode(own.additionalProperties)) {
      throw refusal(
        path,
        'an object must list all its "properties", because Claude does not support additionalProperties.',
      );
    }
    return {
      kind: 'object',
      description,
      properties: entries.map(([name, one]) => [name, read(one, [...path, name], open)]),
    };
  }
  return read(root, [], ['#']);
}

/** YAML reads a bare `null` as the value, not as the name of the type. */
const isNull = (type: unknown): boolean => type === 'null' || type === null;

function resolve(root: unknown, reference: string, path: string[]): Node {
  if (!reference.startsWith('#/'))
    throw refusal(path, `Claude does not support a reference to another file (${reference}).`);
  const steps = reference.split('/').slice(1);
  const target = steps
    .map((step) => decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce((node, step) => (isNode(node) ? node[step] : undefined), root);
  if (!isNode(target)) throw refusal(path, `the schema has nothing at ${reference}.`);
  return target;
}

function checkKeywords(node: Node, path: string[]): void {
  for (const [keyword, value] of Object.entries(node)) {
    if (BOUND.test(keyword) || (keyword === 'minItems' && Number(value) > 1)) {
      throw refusal(path, `Claude does not support bounds such as "${keyword}". Say it in the description instead.`);
    }
    if (!READ.includes(keyword) && !PASSED_OVER.test(keyword)) {
      throw refusal(path, `Claude does not support the keyword "${keyword}". Remove it, or check its spelling.`);
    }
  }
}

const choicesOf = (node: Node): unknown[] | undefined =>
  'const' in node ? [node.const] : 'enum' in node ? [node.enum].flat().filter((one) => one !== null) : undefined;

function typeOf(node: Node, path: string[]): unknown {
  const implied = node.properties ? 'object' : node.items ? 'array' : choicesOf(node)?.map((one) => typeof one)[0];
  const types = [node.type ?? implied].flat().filter((type) => type !== undefined && !isNull(type));
  if (types.length !== 1) throw refusal(path, 'a column has one type, so give only one "type" other than null.');
  return types[0];
}

function valueOf(node: Node, type: unknown, path: string[]): ValueSchema {
  if (type !== 'string' && type !== 'number' && type !== 'integer' && type !== 'boolean') {
    const hint = FORMATS.includes(String(type))
      ? `{ type: string, format: ${String(type)} }`
      : 'string, number, integer or boolean';
    throw refusal(path, `"${String(type)}" is no type of JSON Schema. Write ${hint}.`);
  }
  const choices = choicesOf(node);
  if (choices) {
    const fits = (one: unknown): boolean => (type === 'integer' ? Number.isInteger(one) : typeof one === type);
    if (choices.length === 0 || !choices.every(fits)) throw refusal(path, `each choice must be a plain ${type}.`);
    return { type, enum: choices as Scalar[] };
  }
  if (type !== 'string') return { type };
  const [format, pattern] = [node.format, node.pattern].map((one) => (one === undefined ? one : String(one)));
  if (format !== undefined && !FORMATS.includes(format)) {
    throw refusal(path, `Claude does not support the format "${format}". It takes ${FORMATS.join(', ')}.`);
  }
  if (pattern !== undefined) checkPattern(pattern, path);
  return { type, ...(format && { format }), ...(pattern && { pattern }) };
}

function checkPattern(pattern: string, path: string[]): void {
  if (BEYOND_THE_API.test(pattern.replaceAll('\\\\', ''))) {
    throw refusal(path, 'Claude does not support a lookaround, backreference or word boundary in a pattern.');
  }
  try {
    RegExp(pattern);
  } catch {
    throw refusal(path, 'its pattern is not a valid regular expression.');
  }
}
