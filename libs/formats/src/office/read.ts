import { plain } from '../inline.ts';
import type { ReadingOptions, StructuredDocument } from '../model.ts';
import { archive, unsupported } from '../refusals.ts';
import { child, textOf, type Element } from '../tree.ts';
import { Package, type Part } from './package.ts';

type PageReader = (part: Part, root: Element) => StructuredDocument['pages'] | Promise<StructuredDocument['pages']>;

/** By the root element of the main part. */
const READERS = new Map<string, () => Promise<PageReader>>([
  ['document', async () => (await import('../docx/read.ts')).readDocx],
  ['presentation', async () => (await import('../pptx/read.ts')).readPptx],
  ['workbook', async () => (await import('../xlsx/read.ts')).readXlsx],
]);
const NAMES_OFFICE_PART = /(?:word|ppt|xl)\/[\w/]+\.xml/;
/** The first entries of an Office file lie within this many bytes. */
const HEAD_BYTES = 64 << 10;

/** Reads DOCX, PPTX or XLSX, and says what any other ZIP file is. */
export async function readOffice(bytes: Buffer, options: ReadingOptions): Promise<StructuredDocument> {
  const container = openPackage(bytes, options);
  const top = container.part('');
  const main = top.byType('officeDocument');
  if (container.has('mimetype')) {
    throw unsupported('an OpenDocument or EPUB file', 'Save it as DOCX, PPTX, XLSX or PDF.');
  }
  if (!main) throw archive();
  if (main.path.endsWith('.bin')) throw unsupported('a binary Excel workbook (.xlsb)', 'Save it as XLSX.');
  const root = main.requiredXml();
  const read = await READERS.get(root.name)?.();
  if (!read) throw unsupported('an Office file of another kind', 'Save it as PDF.');

  const core = top.byType('core-properties')?.xml();
  const property = (parent: Element | undefined, name: string): string | null =>
    plain(textOf(child(parent, name))).text || null;
  return {
    pages: await read(main, root),
    info: {
      title: property(core, 'title'),
      author: property(core, 'creator'),
      keywords: property(core, 'keywords'),
      outline: [],
    },
    producer: property(top.byType('extended-properties')?.xml(), 'Application'),
    attachments: [],
  };
}

function openPackage(bytes: Buffer, options: ReadingOptions): Package {
  try {
    return new Package(bytes, options);
  } catch (cause) {
    if (!NAMES_OFFICE_PART.test(bytes.toString('latin1', 0, HEAD_BYTES))) throw archive();
    throw new Error('its ZIP archive is cut short or broken', { cause });
  }
}
