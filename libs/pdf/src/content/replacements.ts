/** The `ActualText` of a stretch of marked content: what its glyphs say together, whatever each maps to. */
export interface Replacement {
  text: string;
  /** Set once the text has been given out, at the first of its glyphs. */
  given: boolean;
}

/** Where PDFDocEncoding differs from Latin-1: at the codes from 0x80 to 0xa0. */
const DOC_ENCODING = '•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž €';

function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return new TextDecoder().decode(bytes);
  return Array.from(bytes, (code) => DOC_ENCODING[code - 0x80] ?? String.fromCharCode(code)).join('');
}

/** Takes the bytes of a PDF text string. Where they say nothing, the glyphs are read instead. */
export function replacementOf(bytes: Uint8Array): Replacement | undefined {
  const text = decode(bytes)
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\ufffd-\uffff]/gu, '');
  return text === '' ? undefined : { text, given: false };
}
