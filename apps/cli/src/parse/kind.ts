/** As far into a file as a PDF's header may lie. */
const HEAD_BYTES = 1024;
const UTF16_MARK = /^(\xff\xfe|\xfe\xff)/;
/** Control characters that no text has. */
const BINARY = /[\x00-\x08\x0e-\x19\x1c-\x1f]/;
const HTML =
  /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*|<!--.*?-->\s*)*<(!doctype\s+html|html|head|body|meta|div|table|h1|p)\b/is;
const MAIL_HEADER = /^(received|return-path|delivered-to|message-id|mime-version|from|to|subject|date):/gim;
/** A note may start with two of these lines, but hardly with three. */
const FEWEST_MAIL_HEADERS = 3;
const MARKDOWN = /^(#{1,6} \S|```|\|? ?:?-{3,}:? ?\|)/m;

/** The ending that a file with this content would have, for the formats that are told by name. Others get none. */
export function endingFor(bytes: Buffer): string {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  if (UTF16_MARK.test(head)) return '.txt';
  if (BINARY.test(head) || /%PDF-\d|^\{\\rtf/.test(head)) return '';
  if (HTML.test(head)) return '.html';
  const text = bytes.toString('latin1');
  const headers = /^[\w-]+:/.test(head) ? text.split(/\r?\n\r?\n/, 1)[0]!.match(MAIL_HEADER) : null;
  if (headers && headers.length >= FEWEST_MAIL_HEADERS) return '.eml';
  return MARKDOWN.test(text) ? '.md' : '.txt';
}
