import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { decompressRTF } from '@kenjiuno/decompressrtf';
import type { default as msgreader, FieldsData } from '@kenjiuno/msgreader';
import { deEncapsulateSync } from 'rtf-stream-parser';
import type { ReadingOptions, StructuredDocument } from '../model.ts';
import { lockedOffice, unsupported } from '../refusals.ts';
import { decodeIn, labelOf } from './code-pages.ts';
import { checkSectors, damaged } from './compound-check.ts';
import { streamNamesIn } from './compound.ts';
import { parseMime, partsOf, sealed } from './eml.ts';
import { messageDocument, type Message, type Part, type Person } from './message.ts';

// Node and bundlers disagree on what the default export of this package is.
const { default: MsgReader } = createRequire(import.meta.url)('@kenjiuno/msgreader') as typeof msgreader;

/** By the stream that holds the content. Each of them can embed the later ones. */
const OLD_FORMATS = [
  ['PowerPoint Document', 'an old PowerPoint presentation (.ppt)', 'PPTX'],
  ['WordDocument', 'an old Word document (.doc)', 'DOCX'],
  ['Workbook', 'an old Excel workbook (.xls)', 'XLSX'],
  ['Book', 'an old Excel workbook (.xls)', 'XLSX'],
] as const;
/** Those that Windows has for text that is not Unicode, by the code pages that mail of the same script is sent in. */
const ANSI_OF: Record<number, number> = {
  20866: 1251,
  21866: 1251,
  28592: 1250,
  28595: 1251,
  28597: 1253,
  28599: 1254,
  50220: 932,
  50221: 932,
  51932: 932,
  51949: 949,
  65001: 1252,
  28591: 1252,
};
const TEXT_FIELD =
  /^(?:subject|body|bodyHtml|messageClass|name|email|smtpAddress|sender(?:Name|Email|SmtpAddress)|sentRepresentingSmtpAddress|fileName|fileNameShort|attachMimeTag|pidContentId)$/;
const BYTES_FIELD = /^(?:html|compressedRtf)$/;

/** Reads an Outlook message, and says what any other compound file is. */
export async function readCompound(bytes: Buffer, options: ReadingOptions): Promise<StructuredDocument> {
  const names = streamNamesIn(bytes);
  if (names.has('__properties_version1.0') || names.values().some((name) => name.startsWith('__substg1.0_'))) {
    checkSectors(bytes);
    return messageDocument(await messageIn(bytes, options), options);
  }
  if (names.has('EncryptedPackage')) throw lockedOffice();
  const [, what = 'an old Office document', next = 'DOCX, PPTX or XLSX'] =
    OLD_FORMATS.find(([name]) => names.has(name)) ?? [];
  throw unsupported(what, `Save it as ${next}, or as PDF.`);
}

async function messageIn(bytes: Buffer, options: ReadingOptions): Promise<Message> {
  const open = (ansiEncoding?: string): InstanceType<typeof MsgReader> =>
    Object.assign(new MsgReader(new Uint8Array(bytes).buffer), { parserConfig: { ansiEncoding } });
  // The code page of an old message is one of its own properties, so it has to be read twice.
  const { messageCodepage, internetCodepage = 0, error } = orDamaged(() => open().getFileData());
  if (error) throw new Error(error);
  const codePage = messageCodepage ?? ANSI_OF[internetCodepage] ?? internetCodepage;
  const reader = open(codePage ? labelOf(codePage) : (options.encoding ?? 'windows-1252'));
  const fields = orDamaged(() => reader.getFileData());
  for (const own of [fields, ...(fields.recipients ?? []), ...(fields.attachments ?? [])]) checkTypes(own);

  // A link to a file elsewhere has no content.
  const attached = (fields.attachments ?? []).filter((part) => part.dataId !== undefined || part.innerMsgContent);
  const parts = attached.map((part): Part => {
    options.spend(part.contentLength ?? 0);
    const { fileName, content } = orDamaged(() => reader.getAttachment(part));
    const name = part.innerMsgContent ? fileName.replace(/[\\/]/g, '_') : fileName || part.fileNameShort || part.name;
    return { name, type: part.attachMimeTag, contentId: part.pidContentId, bytes: content };
  });
  const recipients = (type: string): Person[] =>
    (fields.recipients ?? [])
      .filter(({ recipType = 'to' }) => recipType === type)
      .map(({ name, smtpAddress, email }) => personOf(name, smtpAddress, email));
  const sender = personOf(
    fields.senderName,
    fields.senderSmtpAddress,
    fields.senderEmail,
    fields.sentRepresentingSmtpAddress,
  );
  const message = {
    subject: fields.subject,
    people: { From: [sender], To: recipients('to'), Cc: recipients('cc'), Bcc: recipients('bcc') },
    date: fields.clientSubmitTime ?? fields.messageDeliveryTime,
    ...bodyOf(fields, options),
    parts,
  };
  if (!/^IPM\.Note\.SMIME/i.test(fields.messageClass ?? '')) return message;
  if (!/MultipartSigned$/i.test(fields.messageClass ?? '') || !parts[0]) throw sealed();
  // Outlook keeps a signed message as it came, in its only attachment.
  const signed = await parseMime(parts[0].bytes);
  return { ...message, html: signed.html, text: signed.text, parts: partsOf(signed) };
}

/** The file states each property's type, and the package hands on whatever it states. */
function checkTypes(fields: FieldsData): void {
  const isWrong = ([name, value]: [string, unknown]): boolean =>
    TEXT_FIELD.test(name) ? typeof value !== 'string' : BYTES_FIELD.test(name) && !(value instanceof Uint8Array);
  const wrong = Object.entries(fields).find((field) => field[1] !== undefined && field[1] !== null && isWrong(field));
  if (wrong) throw damaged(`its property ${wrong[0]} has the wrong type`);
}

/** The package trusts each offset and length in a message's properties. */
function orDamaged<T>(read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw damaged('its properties cannot be read', cause);
  }
}

/** Within Exchange, a person's first address is a path in the directory. */
function personOf(name: string | undefined, ...addresses: (string | undefined)[]): Person {
  return { name: name?.replace(/^'(.*)'$/, '$1'), address: addresses.find((address) => address?.includes('@')) };
}

function bodyOf(fields: FieldsData, { spend }: ReadingOptions): Pick<Message, 'html' | 'text'> {
  const { body: text, bodyHtml, html, compressedRtf, internetCodepage } = fields;
  if (bodyHtml) return { html: bodyHtml, text };
  if (html) return { html: decodeIn(html, internetCodepage ?? (isUtf8(html) ? 65001 : 1252)), text };
  if (!compressedRtf) return { html: undefined, text };
  // Outlook mostly keeps the HTML inside RTF. That packs eight to one at best.
  spend(compressedRtf.length * 8);
  try {
    const decode = (bytes: Buffer, name: string): string => decodeIn(bytes, Number(name.replace(/^\D+/, '')));
    const inner = deEncapsulateSync(Buffer.from(decompressRTF([...compressedRtf])), { decode, warn: () => undefined });
    return inner.mode === 'html'
      ? { html: String(inner.text), text }
      : { html: undefined, text: text ?? String(inner.text) };
  } catch {
    // It is real RTF, of which Outlook keeps a plain copy.
    if (text === undefined) throw unsupported('an Outlook message whose body is only in RTF', 'Save it as EML or PDF.');
    return { html: undefined, text };
  }
}
