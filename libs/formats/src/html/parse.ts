import { defaultTreeAdapter, parse, type DefaultTreeAdapterMap, type TreeAdapter } from 'parse5';
import { DEEPEST, type Element } from '../tree.ts';

type Node = DefaultTreeAdapterMap['node'];

/** Old pages leave thousands of tags open. The parser looks through all of them for each new one, so there is a limit. */
const MOST_OPEN = 5000;
const SELF_CLOSED = /<(title|script|style|textarea|iframe|a|div|span|p|td|th)(\s[^<>]*)?\/>/gi;

/** The tree that a browser would build, whatever mistakes the markup has. */
export function parseHtml(html: string): Element {
  // In XHTML any tag can close itself. In HTML `<script/>` would swallow the rest of the page.
  const source = /^\s*<\?xml/.test(html) ? html.replace(SELF_CLOSED, '<$1$2></$1>') : html;
  let open = 0;
  const treeAdapter: TreeAdapter<DefaultTreeAdapterMap> = {
    ...defaultTreeAdapter,
    onItemPush() {
      if (++open > MOST_OPEN) throw new Error(`more than ${MOST_OPEN} of its tags are never closed`);
    },
    onItemPop: () => void open--,
  };
  const top: Element = { name: '', attributes: {}, children: [] };
  const waiting: [Node, Element, number][] = [[parse(source, { treeAdapter }), top, 0]];
  for (let next; (next = waiting.pop());) {
    const [node, parent, depth] = next;
    if ('value' in node) parent.children.push(node.value);
    if (!('childNodes' in node)) continue;
    const attributes = Object.fromEntries('attrs' in node ? node.attrs.map(({ name, value }) => [name, value]) : []);
    const element: Element = { name: node.nodeName, attributes, children: [] };
    parent.children.push(element);
    const holdsCode = element.name === 'script' || element.name === 'style';
    const holder = depth < DEEPEST || holdsCode ? element : parent;
    for (const below of node.childNodes.toReversed()) waiting.push([below, holder, depth + 1]);
  }
  return top;
}
