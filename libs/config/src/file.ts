import { readFile } from 'node:fs/promises';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import { decodeText, decodeUnicode, foreignAt } from '@pagelake/encoding';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document, type Scalar } from 'yaml';
import { firstMistake } from './mistakes.ts';

export interface SettingsFile {
  values: Record<string, unknown>;
  /** Such as `pagelake.yaml, line 3`, for the deepest part of the path that the file has. */
  where(path: readonly PropertyKey[]): string;
}

export async function readSettingsFile(file: string, warn?: (message: string) => void): Promise<SettingsFile> {
  const { text, isUnicode } = await readText(file);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const at = (offset: number): string => `${file}, line ${lineCounter.linePos(offset).line}`;

  const mistake = firstMistake(text, document);
  if (mistake) throw badFile(`${at(mistake.offset)}: ${mistake.cause}`);
  const root = document.contents;
  if (root === null || (isScalar(root) && root.value === null)) return { values: {}, where: () => file };
  if (!isMap(root)) throw badFile(`${at(root.range[0])}: expected lines of the form "key: value".`);
  if (!isUnicode) checkCodePage(document, at, warn);

  const values: Record<string, unknown> = document.toJS();
  // YAML would read the password 0123 as the number 123. Every setting takes its text form, so keep what was typed.
  const isWritten = (node: unknown): node is Scalar.Parsed => isScalar(node) && node.value !== null;
  for (const { key, value } of root.items) {
    if (isWritten(value)) values[String(key)] = value.source;
    else if (isSeq(value) && value.items.every(isWritten)) values[String(key)] = value.items.map((item) => item.source);
  }
  const where = (path: readonly PropertyKey[]): string => {
    const parent = document.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => String(key) === path.at(-1))?.key
      : document.getIn(path, true);
    if (isNode(node) && node.range) return at(node.range[0]);
    return path.length > 1 ? where(path.slice(0, -1)) : file;
  };
  return { values, where };
}

/** Comments may be in any code page. A value that had to be guessed is never taken in silence. */
function checkCodePage(document: Document, at: (offset: number) => string, warn?: (message: string) => void): void {
  visit(document, {
    Scalar(_, { source = '', range }) {
      if (/^[\0-\x7f]*$/.test(source)) return;
      const place = `${at(range?.[0] ?? 0)}: this value is not UTF-8`;
      if (foreignAt(source) !== undefined) throw badFile(`${place}. Save the file as UTF-8.`);
      warn?.(`${place}, and is read as Windows-1252. Save the file as UTF-8 to be sure of its accents.`);
    },
  });
}

async function readText(file: string): Promise<{ text: string; isUnicode: boolean }> {
  try {
    const bytes = await readFile(file);
    return { text: decodeText(bytes, { encoding: 'windows-1252' }), isUnicode: decodeUnicode(bytes) !== undefined };
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw badFile(`Cannot read the settings file ${file}: ${cause.replace(/\.$/, '')}.`);
  }
}

const badFile = (message: string): PagelakeError => new PagelakeError('usage', 'bad_settings', message);
