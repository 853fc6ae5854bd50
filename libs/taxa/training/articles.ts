import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { joinLines } from '@pagelake/layout';
import { ROLES, type Role } from '../src/roles.ts';
import { unitsOf, type SectionText, type Unit } from '../src/units.ts';
import { parseText } from '@pagelake/text';

/** A labelled block, written `[@text#Label*]` in the SKOL project's files. */
export interface Block {
  text: string;
  label: string;
}

export interface Article {
  name: string;
  blocks: Block[];
  /** As pagelake reads the text without its markup. */
  sections: (SectionText & { line_number: number })[];
  /** The text's letters, the role of each, and where each line starts among them. */
  letters: string;
  roles: Role[];
  lineStarts: number[];
}

/** Units with the index in `ROLES` of what each is. */
export interface Example {
  units: Unit[];
  roles: number[];
}

/** A section with the index of its first letter in the article. */
type Placed = SectionText & { start: number };

const BLOCK = /\[@(.*?)#([A-Za-z-]+)\*\]/gs;
const ROLE_OF_LABEL: Record<string, Role> = {
  Nomenclature: 'citation',
  Description: 'description',
  Diagnosis: 'description',
  Figure: 'aside',
  Table: 'aside',
  'Page-header': 'aside',
  Bibliography: 'reference',
  Key: 'key',
};
/** A name within this many letters of other text after another, such as a type's details, is its synonym. */
const SYNONYM_REACH = 150;
/** A paragraph that runs over a page break skips at most this many letters of running headers. */
const LONGEST_SKIP = 300;

const lettersOf = (text: string): string => text.normalize('NFKC').replace(/\P{L}/gu, '');

export function readArticles(folder: string): Article[] {
  const files = readdirSync(folder).filter((file) => file.endsWith('.ann'));
  return files.sort().map((file) => articleOf(basename(file, '.ann'), readFileSync(join(folder, file), 'utf8')));
}

function articleOf(name: string, labelled: string): Article {
  const blocks = Array.from(labelled.matchAll(BLOCK), (match) => ({ text: match[1]!, label: match[2]! }));
  const text = labelled.replace(BLOCK, '$1');
  const letters = lettersOf(text);
  const roles = Array.from<Role>({ length: letters.length }).fill('other');
  let at = 0;
  let sinceName = Infinity;
  for (const block of blocks) {
    const own = lettersOf(block.text);
    const role = ROLE_OF_LABEL[block.label] ?? 'other';
    at = Math.max(at, letters.indexOf(own, at));
    roles.fill(role, at, at + own.length);
    if (role === 'citation' && own) {
      const isNew = sinceName > SYNONYM_REACH || /\b(?:sp|spec|gen|comb)\. ?nov/.test(block.text);
      roles[at] = isNew ? 'name' : 'synonym';
      sinceName = 0;
    } else if (role !== 'aside') sinceName += role === 'description' ? Infinity : own.length;
    at += own.length;
  }
  const lineStarts = [0];
  for (const line of text.split('\n')) lineStarts.push(lineStarts.at(-1)! + lettersOf(line).length);
  const { sections } = parseText(text, { markdown: false, minParagraphLength: 10 });
  return { name, blocks, sections, letters, roles, lineStarts };
}

/** The article cut into paragraphs in three ways: by pagelake's text reader, as it was labelled, and badly. */
export function examplesOf(article: Article): Example[] {
  const read = article.sections.map((section) => ({ ...section, start: article.lineStarts[section.line_number - 1]! }));
  let start = 0;
  const labelled = article.blocks.flatMap(({ text, label }) => {
    const own = lettersOf(text);
    start = Math.max(start, article.letters.indexOf(own, start));
    const section = { value: joinLines(text.split('\n')), kind: 'paragraph', start };
    start += own.length;
    return label === 'Page-header' ? [] : [section];
  });
  return [read, labelled, miscut(labelled)].map((sections) => exampleOf(article, sections));
}

/** Runs every third paragraph into the one before it, and breaks every fifth in the middle. */
function miscut(sections: readonly Placed[]): Placed[] {
  const cut: Placed[] = [];
  for (const [index, section] of sections.entries()) {
    const { value, start } = section;
    const middle = value.indexOf(' ', value.length / 2);
    if (index % 3 === 2) cut.at(-1)!.value += ` ${value}`;
    else if (index % 5 !== 0 || middle < 0) cut.push({ ...section });
    else {
      const head = value.slice(0, middle);
      cut.push(
        { ...section, value: head },
        { ...section, value: value.slice(middle), start: start + lettersOf(head).length },
      );
    }
  }
  return cut;
}

function exampleOf({ letters, roles }: Article, sections: Placed[]): Example {
  const units = unitsOf(sections);
  let at = 0;
  const found = units.map((unit, index) => {
    if (unit.section !== units[index - 1]?.section) at = sections[unit.section]!.start;
    const passed: Role[] = [];
    for (const word of unit.text.split(' ').map(lettersOf)) {
      at += Math.max(0, letters.slice(at, at + LONGEST_SKIP).indexOf(word));
      passed.push(...roles.slice(at, (at += word.length)));
    }
    return ROLES.indexOf(roleOf(passed.length ? passed : [roles[at - 1] ?? 'other']));
  });
  return { units, roles: found.map((role, index) => (lettersOf(units[index]!.text) || !isOpening(role) ? role : 0)) };
}

function isOpening(role: number): boolean {
  return ROLES[role] === 'name' || ROLES[role] === 'synonym';
}

/** A unit in which a name opens is that name. Any other is what most of its letters are. */
function roleOf(ofLetters: Role[]): Role {
  const opening = ofLetters.slice(0, ofLetters.length / 2 + 1).find((role) => role === 'name' || role === 'synonym');
  const groups = [...Map.groupBy(ofLetters, (role) => role).values()];
  return opening ?? groups.sort((a, b) => b.length - a.length)[0]![0]!;
}
