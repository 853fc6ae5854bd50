import type { Block, BlockKind } from '@pagelake/document';
import { blockOf, flattened, recast } from '../blocks.ts';
import { joinSpans, plain } from '../inline.ts';
import type { StructuredDocument } from '../model.ts';
import { graphicBlocks } from '../office/graphics.ts';
import type { Part } from '../office/package.ts';
import { child, descendants, elements, integer, valueOf, type Element } from '../tree.ts';
import { importedContent } from './imported.ts';
import { Notes } from './notes.ts';
import { Numbering } from './numbering.ts';
import { runsOf, type Run, type Story } from './runs.ts';
import { Styles } from './styles.ts';
import { tableBlocks } from './tables.ts';
import { withUnstyledHeadings } from './unstyled-headings.ts';

/** The outline level that Word gives to body text. */
const BODY_LEVEL = 9;
const CODE_STYLE = /^(?:source code|html preformatted|preformatted text)$/;

/** Word decides on pages only when it lays a document out, so the whole of it is one page here. */
export async function readDocx(document: Part, root: Element): Promise<StructuredDocument['pages']> {
  const imported = await importedContent(document, root);
  const styles = new Styles(document.byType('styles')?.xml());
  const numbering = new Numbering(document.byType('numbering')?.xml(), styles);
  const notes = new Notes(document);
  const looks = new Map<Block, Run[]>();
  const storyIn = (part: Part): Story => ({ part, styles, fields: [], note: notes.cite });

  function blocksIn(parent: Element | undefined, story: Story): Block[] {
    return elements(parent).flatMap((element) => {
      if (element.name === 'p') return paragraphBlocks(element, story);
      if (element.name === 'tbl') return tableBlocks(element, (cell) => blocksIn(cell, story), document.options);
      return element.name.endsWith('Pr') ? [] : (imported.get(element) ?? blocksIn(element, story));
    });
  }

  function paragraphBlocks(paragraph: Element, story: Story): Block[] {
    const chain = styles.ofParagraph(paragraph);
    const { runs, anchored } = runsOf(paragraph, story);
    // A paragraph whose deletion is tracked has given up its number.
    const mark = child(paragraph, 'pPr', 'rPr');
    const isGone = (child(mark, 'del') ?? child(mark, 'moveFrom')) && runs.every((run) => run.struck);
    const label = isGone ? undefined : numbering.next(paragraph, chain);
    const words = joinSpans(runs);
    const text = label?.text && words.text ? joinSpans([{ text: `${label.text} ` }, ...runs]) : words;

    const name = nameOf(chain[0]);
    const level = headingLevel(paragraph, chain);
    let own: Block[];
    if (level) own = blockOf('heading', text, level);
    else if (label) own = label.bullet ? blockOf('list_item', text, null, 'bullet') : blockOf('list_item', text);
    else if (chain.some((style) => nameOf(style) === 'caption')) own = blockOf('caption', text);
    else if (/^toc \d/.test(name)) own = blockOf('paragraph', text, null, 'contents');
    else if (CODE_STYLE.test(name)) own = blockOf('paragraph', { ...text, text: linesOf(runs) }, null, 'code');
    else own = blockOf('paragraph', text);
    if (own[0]?.kind === 'paragraph' || own[0]?.kind === 'list_item') looks.set(own[0], runs);
    return [...own, ...anchored.flatMap((drawing) => drawingBlocks(drawing, story.part))];
  }

  function drawingBlocks(drawing: Element, part: Part): Block[] {
    const isContent = (element: Element): boolean =>
      element.name === 'txbxContent' || !!(child(element, 'chart') ?? child(element, 'relIds'));
    return descendants(drawing, isContent).flatMap((element) =>
      element.name === 'txbxContent' ? blocksIn(element, storyIn(part)) : graphicBlocks(element, part),
    );
  }

  function runningMatter(kind: BlockKind): Block[] {
    const parts = new Set(descendants(root, `${kind}Reference`).map((used) => document.byId(used.attributes['r:id'])));
    const blocks = [...parts].flatMap((part) => (part ? recast(kind, blocksIn(part.xml(), storyIn(part))) : []));
    return [...new Map(blocks.map((block) => [block.text, block])).values()];
  }

  const body = withUnstyledHeadings(blocksIn(child(root, 'body'), storyIn(document)), looks);
  const footnotes = notes.cited.flatMap(({ mark, element, part }) =>
    blockOf('footnote', flattened([...blockOf('footnote', plain(mark)), ...blocksIn(element, storyIn(part))])),
  );
  return [
    { kind: 'Word document', blocks: [...runningMatter('header'), ...body, ...footnotes, ...runningMatter('footer')] },
  ];
}

const nameOf = (style: Element | undefined): string => valueOf(style, 'name')?.toLowerCase() ?? '';

const linesOf = (runs: Run[]): string =>
  runs
    .map(({ text }) => text)
    .join('')
    .trimEnd();

function headingLevel(paragraph: Element, chain: readonly Element[]): number | undefined {
  if (nameOf(chain[0]) === 'title' || nameOf(chain[0]) === 'toc heading') return 1;
  for (const source of [paragraph, ...chain]) {
    const named = integer(/^heading ?([1-9])$/.exec(nameOf(source))?.[1]);
    const outline = integer(valueOf(source, 'pPr', 'outlineLvl'));
    if (named) return named;
    if (outline !== undefined) return outline >= 0 && outline < BODY_LEVEL ? outline + 1 : undefined;
  }
  return undefined;
}
