import type { Look, Span } from '../inline.ts';
import { signsAround } from '../office/equations.ts';
import type { Part } from '../office/package.ts';
import { child, elements, integer, textOf, valueOf, type Element } from '../tree.ts';
import { inherited, isOn, type Styles } from './styles.ts';

export interface Run extends Span {
  bold?: boolean;
  /** In half points. */
  size?: number;
}

/** A field's code and its result are separate runs, and may lie in different paragraphs. */
export interface Field {
  code: string;
  inResult: boolean;
  url?: string;
}

export interface Story {
  part: Part;
  styles: Styles;
  /** The fields that are open, outermost first. */
  fields: Field[];
  /** Gives the mark of a footnote or an endnote, and keeps the note for the end. */
  note(reference: Element): string;
}

const CHARACTERS = new Map(Object.entries({ tab: '\t', ptab: ' ', br: '\n', cr: '\n', noBreakHyphen: '-' }));
/** The Symbol font from `A` on, and the signs of Symbol and Wingdings that carry meaning. */
const GREEK = 'ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ';
const SYMBOL: Record<number, string> = {
  0x2d: '−',
  0xa3: '≤',
  0xae: '→',
  0xb0: '°',
  0xb1: '±',
  0xb3: '≥',
  0xb4: '×',
  0xb7: '•',
  0xb9: '≠',
  0xbb: '≈',
};
const WINGDINGS: Record<number, string> = {
  0x6f: '☐',
  0xa8: '☐',
  0xe0: '→',
  0xfb: '✗',
  0xfc: '✓',
  0xfd: '☒',
  0xfe: '☑',
};
/** Word nests fields no deeper. */
const DEEPEST_FIELD = 20;

/** The visible runs of a paragraph, and the text boxes and graphics that are anchored in it. */
export function runsOf(paragraph: Element, story: Story): { runs: Run[]; anchored: Element[] } {
  const { part, styles, fields } = story;
  const paragraphStyles = styles.ofParagraph(paragraph);
  const runs: Run[] = [];
  const anchored: Element[] = [];

  function readRun(run: Element, around: Look): void {
    const sources = [run, ...styles.chain(valueOf(run, 'rPr', 'rStyle')), ...paragraphStyles, styles.defaults];
    const property = (name: string): Element | undefined => inherited(sources, 'rPr', name);
    const isHidden = isOn(property('vanish'));
    const look = {
      struck: around.struck || isOn(property('strike')) || isOn(property('dstrike')),
      raised: property('vertAlign')?.attributes.val === 'superscript',
      bold: isOn(property('b')),
      size: integer(property('sz')?.attributes.val),
    };
    const write = (text: string, raised = look.raised): void => {
      if (isHidden || fields.some((field) => !field.inResult)) return;
      runs.push({ ...look, raised, text, url: around.url ?? fields.findLast((field) => field.url)?.url });
    };
    for (const element of elements(run)) {
      const { name, attributes } = element;
      if (name === 't' || name === 'delText') write(textOf(element));
      else if (CHARACTERS.has(name)) write(CHARACTERS.get(name)!);
      else if (name === 'sym' || name === 'symEx') write(symbolOf(attributes));
      else if (name === 'footnoteReference' || name === 'endnoteReference') write(story.note(element), true);
      else if (name === 'instrText' || name === 'delInstrText') {
        if (fields.length > 0) fields.at(-1)!.code += textOf(element);
      } else if (name === 'fldChar') {
        const box = child(element, 'ffData', 'checkBox');
        if (box) write(isOn(child(box, 'checked') ?? child(box, 'default')) ? '☒' : '☐');
        stepField(fields, attributes.fldCharType);
      } else if (name === 'ruby') elements(element, 'rubyBase').forEach((base) => visit(base, around));
      else if (name !== 'rPr' && !isHidden && !around.struck) anchored.push(element);
    }
  }

  function visit(parent: Element, look: Look): void {
    for (const element of elements(parent)) {
      const { name, attributes } = element;
      if (name === 'r') readRun(element, look);
      else if (name === 'del' || name === 'moveFrom') visit(element, { ...look, struck: true });
      else if (name === 'fldSimple') visit(element, { ...look, url: urlIn(attributes.instr ?? '') ?? look.url });
      else if (name === 'hyperlink') {
        const url = part.url(attributes['r:id']);
        visit(element, { ...look, url: url && attributes.anchor ? `${url}#${attributes.anchor}` : url });
      } else if (!name.endsWith('Pr')) {
        const [before, after] = signsAround(element);
        if (before) runs.push({ ...look, text: before });
        visit(element, look);
        if (after) runs.push({ ...look, text: after });
      }
    }
  }

  visit(paragraph, {});
  return { runs, anchored };
}

function stepField(fields: Field[], step: string | undefined): void {
  const field = fields.at(-1);
  if (step === 'begin' && fields.length < DEEPEST_FIELD) fields.push({ code: '', inResult: false });
  else if (step === 'separate' && field && !field.inResult)
    Object.assign(field, { inResult: true, url: urlIn(field.code) });
  else if (step === 'end') fields.pop();
}

function urlIn(code: string): string | undefined {
  const [, url, anchor] = /^\s*HYPERLINK\s+"?([^"\s\\][^"]{0,2000})"?(?: \\l "([^"]*)")?/i.exec(code) ?? [];
  return url && anchor ? `${url}#${anchor}` : url;
}

function symbolOf({ font = '', char = '' }: Element['attributes']): string {
  const code = Number.parseInt(char, 16);
  if (font === 'Symbol') return SYMBOL[code & 0xff] ?? GREEK[(code & 0xff) - 0x41] ?? '';
  if (font === 'Wingdings') return WINGDINGS[code & 0xff] ?? '';
  const isPrivate = code >= 0xe000 && code <= 0xf8ff;
  return code > 0 && code <= 0x10ffff && !isPrivate ? String.fromCodePoint(code) : '';
}
