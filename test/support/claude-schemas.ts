// What structured outputs refuse, from Anthropic's documentation and the SDK's transform of schemas.

const FORMATS = ['date-time', 'time', 'date', 'duration', 'email', 'hostname', 'uri', 'ipv4', 'ipv6', 'uuid'];
const KEYWORDS =
  'type description title default enum const anyOf allOf $ref $defs definitions properties required additionalProperties items minItems format pattern';
const MOST_OPTIONAL = 24;
const MOST_UNIONS = 16;

/** Throws where the API would answer 400. */
export function checkSchema(root): void {
  let [optional, unions] = [0, 0];

  function check(node, open: string[]): void {
    const refuse = (problem: string): never => {
      throw new Error(`output_config.format.schema: ${problem}`);
    };
    const unknown = Object.keys(node).find((key) => !KEYWORDS.split(' ').includes(key));
    if (unknown) refuse(`property '${unknown}' is not supported`);
    if (node.$ref) {
      if (open.includes(node.$ref)) refuse('recursive schemas are not supported');
      const [start, ...steps] = node.$ref.split('/');
      const target = start === '#' && steps.reduce((found, step) => found?.[step], root);
      return check(target || refuse(`${node.$ref} is not a local definition`), [...open, node.$ref]);
    }
    if (!['type', 'enum', 'const', 'anyOf', 'allOf'].some((key) => key in node)) refuse('a type is missing');
    if (node.enum?.some((one) => one !== null && typeof one === 'object')) refuse('an enum holds a complex type');
    if (node.format && !FORMATS.includes(node.format)) refuse(`format '${node.format}' is not supported`);
    if (/\(\?<?[=!]|\\[1-9bB]/.test(node.pattern ?? '')) refuse('the pattern is not supported');
    if (node.minItems > 1) refuse("'minItems' must be 0 or 1");
    if (node.allOf?.some((one) => one.$ref)) refuse("'allOf' with '$ref' is not supported");
    if ([node.type].flat().includes('object') && node.additionalProperties !== false) {
      refuse("'additionalProperties' must be false");
    }
    if ((node.anyOf || Array.isArray(node.type)) && ++unions > MOST_UNIONS)
      refuse('too many parameters with union types');
    optional += Object.keys(node.properties ?? {}).filter((name) => !node.required?.includes(name)).length;
    if (optional > MOST_OPTIONAL) refuse('too many optional parameters');
    const inner = [...Object.values(node.properties ?? {}), node.items ?? [], node.anyOf ?? [], node.allOf ?? []];
    for (const one of inner.flat()) check(one, open);
  }
  check(root, ['#']);
}
