import { PagelakeError } from '@pagelake/errors';
import type { FileBytes } from './file-bytes.ts';

export type FileKind = { format: 'image' } | { format: 'pdf'; headerOffset: number };

const IMAGE_SIGNATURE = /^(?:\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+])/;
const HTML =
  /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(?:<\?xml[^>]*>\s*|<!--[^]*?-->\s*){0,4}<(?:!doctype html|html|head|body|script|title|meta|h1)\b/i;
const OTHER_KINDS: [RegExp, string][] = [
  [/^PK\x03\x04/, 'a ZIP archive or an Office document'],
  [/^\xd0\xcf\x11\xe0/, 'an old Office document'],
  [/^\x1f\x8b/, 'a gzip archive'],
  [/^%!PS/, 'PostScript'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer'],
  [/^(?:GIF8|RIFF[^]{4}WEBP|[^]{4}ftyp)/, 'a picture or video in another format'],
  [/^\s*(?:<\?xml|\{\s*")/, "XML or JSON, perhaps a server's error message"],
];
/** Viewers look for the header in the first kilobyte. Mail and HTTP headers that were saved along can be longer. */
const HEADER_REACH = 64 << 10;
const TAIL_STEP = 4 << 10;
const KEYWORDS = /%%EOF|startxref|trailer|\sxref\s|endobj\s*$|\d\s+obj\b/g;

/** Tells a file's format by its content, and throws for one that is plainly no whole PDF or image. */
export function identify(file: FileBytes): FileKind {
  if (file.size === 0) throw refusal('empty_file', 'The file is empty (0 bytes). Copy or download it again.');
  let head = latin1(file, 0, 1024);
  if (IMAGE_SIGNATURE.test(head)) return { format: 'image' };
  if (!head.startsWith('%PDF-')) head = latin1(file, 0, HEADER_REACH);

  const headerOffset = head.indexOf('%PDF-');
  if (headerOffset >= 0 && !isCutShort(file)) return { format: 'pdf', headerOffset };
  // Without its zero bytes, UTF-16 reads like the other encodings.
  if (HTML.test(head.replaceAll('\0', ''))) {
    const message = 'The file is an HTML page, not a PDF: most likely an error or login page. Download it again.';
    throw refusal('html_page', message);
  }
  if (headerOffset >= 0) {
    throw refusal('cut_short', `The PDF is cut short (truncated) after ${file.size} bytes. Copy or download it again.`);
  }
  const kind = OTHER_KINDS.find(([signature]) => signature.test(head))?.[1];
  const message = `The file is not a PDF, TIFF, JPEG or PNG${kind ? `: it is ${kind}` : ''}. Convert it, or leave it out.`;
  throw refusal('not_a_pdf', message);
}

/** Whether the catalogue calls the pages a stand-in for an XFA form. Engines tell only where the form itself is sound. */
export function needsRendering(file: FileBytes): boolean {
  const ends = [0, Math.max(0, file.size - HEADER_REACH)];
  return ends.some((offset) => /\/NeedsRendering\s+true/.test(latin1(file, offset, HEADER_REACH)));
}

/** True when the file ends inside an object. Engines would open some such files and show blanks for what is gone. */
function isCutShort(file: FileBytes): boolean {
  for (let end = file.size; end > 0; end -= TAIL_STEP) {
    // The steps overlap, so that no keyword is split.
    const last = latin1(file, Math.max(0, end - TAIL_STEP), TAIL_STEP + 16)
      .match(KEYWORDS)
      ?.at(-1);
    if (last) return last.startsWith('endobj') ? end < file.size : last.endsWith('obj');
  }
  return true;
}

function latin1(file: FileBytes, offset: number, length: number): string {
  const bytes = file.read(offset, length);
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

function refusal(code: string, message: string): PagelakeError {
  return new PagelakeError('input', code, message);
}
