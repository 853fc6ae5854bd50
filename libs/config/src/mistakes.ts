import { visit, type Document } from 'yaml';

export interface Mistake {
  offset: number;
  cause: string;
}

const ODD_SPACE = '[\\xa0\\u2000-\\u200b\\u202f\\u3000]';
const ODD_SPACE_CAUSE =
  'there is a no-break space, or another special space that YAML does not accept. Type a plain space.';

/** What people paste or type, by the look of the line on which YAML gives up. Its own words would not name these. */
const BAD_LINES: [RegExp, string][] = [
  [/^\s*(```|~~~)/, 'this is a Markdown code fence. Remove it, and the one that closes it.'],
  [new RegExp(`(^ *|[:-])${ODD_SPACE}`), ODD_SPACE_CAUSE],
  [/^\s*\/[/*]/, 'a comment must start with #.'],
  [/^\s*\w+:\S/, 'a space must follow the colon.'],
];

const REWORDED: Record<string, string> = {
  BAD_DQ_ESCAPE: 'in double quotes a backslash starts an escape. Write a Windows path in single quotes.',
  BLOCK_AS_IMPLICIT_KEY: 'the indentation is wrong, or a value that holds ": " is not in quotes.',
  MULTIPLE_DOCS: 'a second document starts here. Remove the line of dashes.',
  TAG_RESOLVE_FAILED: 'a value that starts with ! must be in quotes.',
};

/** The first thing in a settings file that YAML refuses, or would read otherwise than it was meant. */
export function firstMistake(text: string, document: Document): Mistake | undefined {
  const problem = document.errors[0] ?? document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (!problem) return firstMisreading(document);
  const [offset] = problem.pos;
  const [line = ''] = text.slice(text.slice(0, offset).lastIndexOf('\n') + 1).split('\n', 1);
  const known = BAD_LINES.find(([look]) => look.test(line))?.[1];
  return { offset, cause: known ?? REWORDED[problem.code] ?? problem.message };
}

function firstMisreading(document: Document): Mistake | undefined {
  const found: Mistake[] = [];
  const note = (range: number[] | null | undefined, cause: string): void =>
    void found.push({ offset: range?.[0] ?? 0, cause });
  const besideValue = new RegExp(`^${ODD_SPACE}|^\\w+:${ODD_SPACE}|${ODD_SPACE}$`);
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) note(alias.range, 'a value that starts with * must be in quotes.');
    },
    Scalar(_, { type, source = '', range }) {
      // `Number` passes over any kind of space.
      if (type !== 'PLAIN' || !Number.isNaN(Number(source))) return;
      if (besideValue.test(source)) note(range, ODD_SPACE_CAUSE);
      if (/^[“„‘][^“”‘’]*[”“’]$/.test(source)) note(range, 'this is in curly quotes. Type straight ones.');
    },
  });
  return found[0];
}
