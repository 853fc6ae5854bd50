import type { Block } from '@pagelake/document';
import type { Part } from '../office/package.ts';
import { recognise } from '../recognise.ts';
import { unsupported } from '../refusals.ts';
import { descendants, type Element } from '../tree.ts';

/** Enough to tell HTML from MIME. */
const HEAD_BYTES = 4096;

/** Web applications often make a DOCX by wrapping HTML, which Word converts when it opens the file. */
export async function importedContent(document: Part, root: Element): Promise<Map<Element, Block[]>> {
  const imported = new Map<Element, Block[]>();
  for (const chunk of descendants(root, 'altChunk')) {
    const part = document.byId(chunk.attributes['r:id']);
    const bytes = part?.bytes();
    if (!bytes) throw new Error('a part that it imports is missing');
    const container = recognise(bytes.toString('latin1', 0, HEAD_BYTES), part?.path);
    if (container !== 'html' && container !== 'mime') {
      throw unsupported('a Word document that wraps another file', 'Open it in Word and save it.');
    }
    const read =
      container === 'html' ? (await import('../html/read.ts')).readHtml : (await import('../email/eml.ts')).readMime;
    imported.set(chunk, (await read(bytes, document.options)).pages[0]!.blocks);
  }
  return imported;
}
