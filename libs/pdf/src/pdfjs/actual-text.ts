// pdf.js keeps nothing of marked content but its name and number, so `ActualText` is read from the file with pdf-lib.
import { decodePDFRawStream, PDFArray, PDFDict, PDFDocument, PDFHexString, PDFName } from 'pdf-lib';
import { PDFObjectParser, PDFRawStream, PDFString, type PDFContext, type PDFObject } from 'pdf-lib';
import { replacementOf, type Replacement } from '../content/replacements.ts';

/** For a page's number, an entry for each `BDC` operator that it plays, but for those of optional content. */
export type ActualTexts = (page: number) => (Replacement | undefined)[];

/** A comment, an inline image, the start of a string, the start or end of a dictionary, a name, or an operator. */
const TOKEN = /%[^\r\n]*|\bID\s[^]*?\sEI\b|\(|<<|>>|\/[^\s()<>[\]{}/%]*|\b(?:BDC|Do)\b/g;
const IN_STRING = /\\[^]|[()]/g;

/** A file that pdf-lib cannot read, such as an encrypted one, has none: its glyphs are read instead. */
export async function openActualTexts(bytes: Uint8Array): Promise<ActualTexts> {
  const document = await PDFDocument.load(bytes, { updateMetadata: false }).catch(() => null);
  return (number) => {
    try {
      const { node } = document!.getPage(number - 1);
      const contents = node.Contents();
      const streams = contents instanceof PDFArray ? contents.asArray() : [contents];
      const source = streams.map((stream) => sourceOf(node.context.lookup(stream))).join('\n');
      return [...replacementsIn(source, node.Resources(), node.context, [])];
    } catch {
      return [];
    }
  };
}

function sourceOf(stream: PDFObject | undefined): string {
  return stream instanceof PDFRawStream ? Buffer.from(decodePDFRawStream(stream).decode()).toString('latin1') : '';
}

function endOfString(source: string, start: number): number {
  IN_STRING.lastIndex = start;
  for (let depth = 1; depth > 0;) {
    const token = IN_STRING.exec(source)?.[0];
    if (!token) return source.length;
    if (token.length === 1) depth += token === '(' ? 1 : -1;
  }
  return IN_STRING.lastIndex;
}

function* replacementsIn(
  source: string,
  resources: PDFDict | undefined,
  context: PDFContext,
  forms: PDFObject[],
): Generator<Replacement | undefined> {
  const parse = (text: string): PDFObject =>
    PDFObjectParser.forBytes(Buffer.from(text, 'latin1'), context).parseObject();
  const named = (kind: string, name: string): PDFObject | undefined =>
    resources?.lookupMaybe(PDFName.of(kind), PDFDict)?.lookup(parse(`${name} `) as PDFName);
  const tokens = new RegExp(TOKEN);
  let [before, operand] = ['', ''];
  let [depth, opening] = [0, 0];
  for (let match = tokens.exec(source); match; match = tokens.exec(source)) {
    const [token] = match;
    if (token === '(') tokens.lastIndex = endOfString(source, tokens.lastIndex);
    else if (token === '<<' && depth++ === 0) opening = match.index;
    else if (token === '>>' && depth > 0 && --depth === 0) {
      // In `<</ActualText <FEFF0041>>>` the first bracket ends the string.
      if (source[tokens.lastIndex] === '>') tokens.lastIndex++;
      [before, operand] = [operand, source.slice(opening, tokens.lastIndex)];
    } else if (depth > 0) continue;
    else if (token.startsWith('/')) [before, operand] = [operand, token];
    else if (token === 'BDC' && before !== '/OC') {
      const properties = operand.startsWith('/') ? named('Properties', operand) : parse(operand);
      const text = properties instanceof PDFDict ? properties.lookup(PDFName.of('ActualText')) : undefined;
      yield text instanceof PDFString || text instanceof PDFHexString ? replacementOf(text.asBytes()) : undefined;
    } else if (token === 'Do') {
      const form = named('XObject', operand);
      if (!(form instanceof PDFRawStream) || forms.includes(form)) continue;
      if (form.dict.lookup(PDFName.of('Subtype')) !== PDFName.of('Form')) continue;
      const own = form.dict.lookupMaybe(PDFName.of('Resources'), PDFDict) ?? resources;
      yield* replacementsIn(sourceOf(form), own, context, [...forms, form]);
    }
  }
}
