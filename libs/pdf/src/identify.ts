import { PagelakeError } from '@pagelake/errors';
import { looksLikeHtml, recognise, type Container } from '@pagelake/formats/recognise';
import type { FileBytes } from './file-bytes.ts';

export type FileKind =
  { format: 'image' } | { format: 'pdf'; headerOffset: number } | { format: 'structured'; container: Container };

const IMAGE_SIGNATURE = /^(?:\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|RIFF[^]{4}WEBP)/;
const HEIF_SIGNATURE = /^[^]{4}ftyp(?:hei[cx]|hev[cx]|m[is]f1)/;
const CONVERT = 'Convert it, or leave it out.';
const UNPACK = 'Unpack it, and run on its files.';
const OTHER_KINDS: [signature: RegExp, kind: string, next?: string][] = [
  [
    /^(?:\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|[^]{257}ustar)/,
    'an archive (gzip, tar, 7z, RAR or the like)',
    UNPACK,
  ],
  [/^\xd0\xcf\x11\xe0/, 'an old Office document'],
  [/^\{\\rtf/, 'an RTF document', 'Save it as DOCX or PDF.'],
  [/^!BDN/, 'an Outlook mailbox (.pst)', 'Save its messages as MSG or EML files.'],
  [/^\x78\x9f\x3e\x22/, "Outlook's winmail.dat", 'Unpack it with a TNEF tool.'],
  [/^%!PS/, 'PostScript'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer'],
  [/^(?:GIF8|[^]{4}ftyp)/, 'a picture or video in another format'],
  [/^\s*(?:<\?xml|\{\s*")/, "XML or JSON, perhaps a server's error message"],
];
/** Viewers look for the header in the first kilobyte. Mail and HTTP headers that were saved along can be longer. */
const HEADER_REACH = 64 << 10;
const TAIL_STEP = 4 << 10;
const KEYWORDS = /%%EOF|startxref|trailer|\sxref\s|endobj\s*$|\d\s+obj\b/g;

/** Tells a file's format by its content, and throws for one that is plainly no whole document. */
export function identify(file: FileBytes, name?: string): FileKind {
  if (file.size === 0) throw refusal('empty_file', 'The file is empty (0 bytes). Copy or download it again.');
  let head = latin1(file, 0, 1024);
  if (IMAGE_SIGNATURE.test(head) || HEIF_SIGNATURE.test(head)) return { format: 'image' };
  if (!head.startsWith('%PDF-')) head = latin1(file, 0, HEADER_REACH);
  // Before the search for a PDF's header, which a container may hold in an attachment.
  const container = head.startsWith('%PDF-') ? undefined : recognise(head, name);
  if (container) return { format: 'structured', container };

  const headerOffset = head.indexOf('%PDF-');
  const [, kind, next = CONVERT] = OTHER_KINDS.find(([signature]) => signature.test(head)) ?? [];
  // A tar archive holds its PDFs as they are, and only the first of them would be read.
  if (headerOffset >= 0 && next !== UNPACK && !isCutShort(file)) return { format: 'pdf', headerOffset };
  if (looksLikeHtml(head)) {
    const message = 'The file is an HTML page, not a PDF: most likely an error or login page. Download it again.';
    throw refusal('html_page', message);
  }
  if (headerOffset >= 0 && next !== UNPACK) {
    throw refusal('cut_short', `The PDF is cut short (truncated) after ${file.size} bytes. Copy or download it again.`);
  }
  const message = `The file is not a PDF or another format that pagelake reads${kind ? `: it is ${kind}` : ''}. ${next}`;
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
