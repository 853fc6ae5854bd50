import { Parser } from 'htmlparser2';
import { DEEPEST, type Element } from '../tree.ts';

/** Receives each element of one name as it ends. Those elements are not kept, so a long part needs little memory. */
export interface Streamed {
  name: string;
  take(element: Element): void;
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/**
 * The root of a part. Producers choose their own prefixes, so names lose theirs, and an attribute that points to a
 * relationship is always `r:NAME`. Of alternative content only the first choice is kept, as the others repeat it.
 */
export function parseXml(bytes: Buffer, streamed?: Streamed): Element | undefined {
  const top: Element = { name: '', attributes: {}, children: [] };
  const open = [top];
  const relationships = new Set<string>();
  const parser = new Parser(
    {
      onopentag(name, given) {
        if (open.length > DEEPEST) throw new Error('its XML is nested too deeply');
        const attributes: Element['attributes'] = {};
        for (const key in given) {
          if (key.startsWith('xmlns:') && given[key]!.endsWith('/relationships')) relationships.add(key.slice(6));
        }
        for (const key in given) {
          const colon = key.indexOf(':');
          const points = colon > 0 && relationships.has(key.slice(0, colon));
          attributes[(points ? 'r:' : '') + key.slice(colon + 1)] = given[key]!;
        }
        open.push({ name: localName(name), attributes, children: [] });
      },
      ontext: (text) => void open.at(-1)!.children.push(text),
      onclosetag() {
        const element = open.pop()!;
        const { children } = open.at(-1)!;
        if (element.name === streamed?.name) streamed.take(element);
        else if (element.name !== 'AlternateContent') children.push(element);
        else for (const node of firstElement(element)?.children ?? []) children.push(node);
      },
    },
    { xmlMode: true },
  );
  const order = bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  parser.end(new TextDecoder(order).decode(bytes));
  return firstElement(top);
}

const firstElement = ({ children }: Element): Element | undefined => children.find((node) => typeof node !== 'string');

/** Office writes a true value as `1`, `true` or `on`. */
export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true' || value === 'on';
