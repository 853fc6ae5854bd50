import { isAscii, isUtf8 } from 'node:buffer';
import { decodeText } from '@pagelake/encoding';

/** The standard asks for the first kilobyte, but browsers also find a declaration after long scripts and styles. */
const REACH = 256 << 10;
const DECLARATION =
  /<!--[^]*?(?:-->|$)|<(?:meta\s[^<>]{0,500}?charset|\?xml\s[^<>]{0,500}?encoding)\s*=[\s"']*([\w:.-]+)/gi;

/** A byte-order mark decides first, then the page's declaration, then `fallback`, as for a text file. */
export function decodeHtml(bytes: Buffer, fallback: string | undefined): string {
  // An editor that saves a page as Unicode leaves its old declaration in place, and a code page is never valid UTF-8.
  const isUnicode =
    /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff|.\0|\0)/s.test(bytes.toString('latin1', 0, 3)) ||
    (isUtf8(bytes) && !isAscii(bytes));
  const declared = isUnicode ? undefined : declaredIn(bytes.toString('latin1', 0, REACH));
  return declared && !declared.encoding.startsWith('utf')
    ? declared.decode(bytes)
    : decodeText(bytes, { encoding: fallback });
}

function declaredIn(head: string): InstanceType<typeof TextDecoder> | undefined {
  for (const [, label] of head.matchAll(DECLARATION)) {
    try {
      if (label) return new TextDecoder(label);
    } catch {
      // Browsers pass over a label that they do not know, too.
    }
  }
  return undefined;
}
