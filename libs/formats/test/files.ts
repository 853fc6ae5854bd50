// Small files of each format, written as their usual producers write them.
import { burn } from '@kenjiuno/msgreader/lib/Burner.js';
import AdmZip from 'adm-zip';
import { readStructured } from '../src/index.ts';
import { recognise } from '../src/recognise.ts';

const R = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** The root of a part. */
export const root = (name, inner, attributes = '') => `<${name} xmlns:r="${R}" ${attributes}>${inner}</${name}>`;

/** Each relationship has its target as its id. */
export const links = (...list) =>
  root(
    'Relationships',
    list
      .map(
        ([type, to]) =>
          `<Relationship Id="${to}" Type="${R}/${type}" Target="${to}" ${to.includes(':') ? 'TargetMode="External"' : ''}/>`,
      )
      .join(''),
  );

export function zip(parts) {
  const archive = new AdmZip();
  for (const [name, content] of Object.entries(parts)) archive.addFile(name, Buffer.from(content));
  return archive.toBuffer();
}

export const run = (text, look = '') => `<w:r><w:rPr>${look}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;
export const p = (inner, look = '') => `<w:p><w:pPr>${look}</w:pPr>${inner.startsWith('<') ? inner : run(inner)}</w:p>`;
export const styled = (id) => `<w:pStyle w:val="${id}"/>`;
export const item = (list, level = 0) => `<w:numPr><w:ilvl w:val="${level}"/><w:numId w:val="${list}"/></w:numPr>`;
export const cell = (text, look = '') => `<w:tc><w:tcPr>${look}</w:tcPr>${p(text)}</w:tc>`;
export const table = (...rows) => `<w:tbl>${rows.map((cells) => `<w:tr>${cells.join('')}</w:tr>`).join('')}</w:tbl>`;

const level = (at, format, text, more = '') =>
  `<w:lvl w:ilvl="${at}"><w:start w:val="1"/><w:numFmt w:val="${format}"/>${more}<w:lvlText w:val="${text}"/></w:lvl>`;
const list = (id, abstract, more = '') =>
  `<w:num w:numId="${id}"><w:abstractNumId w:val="${abstract}"/>${more}</w:num>`;
const style = (id, name, more = '') =>
  `<w:style w:type="paragraph" w:styleId="${id}"><w:name w:val="${name}"/>${more}</w:style>`;

export const docxParts = (body) => ({
  '_rels/.rels': links(['officeDocument', 'word/document.xml']),
  'word/document.xml': root('w:document', `<w:body>${body}</w:body>`),
  'word/_rels/document.xml.rels': links(
    ...['styles', 'numbering', 'footnotes'].map((type) => [type, `${type}.xml`]),
    ['hyperlink', 'https://example.org/plan'],
    ['aFChunk', 'chunk.html'],
  ),
  // A German Word translates the ids.
  'word/styles.xml': root(
    'w:styles',
    style('berschrift1', 'heading 1') +
      style('berschrift2', 'heading 2') +
      style(
        'Clause',
        'Clause',
        `<w:basedOn w:val="berschrift2"/><w:pPr><w:numPr><w:numId w:val="1"/></w:numPr></w:pPr>`,
      ),
  ),
  'word/numbering.xml': root(
    'w:numbering',
    `<w:abstractNum w:abstractNumId="0">${level(0, 'decimal', '%1.')}${level(1, 'decimal', '%1.%2', styled('Clause'))}${level(2, 'lowerRoman', '(%3)')}</w:abstractNum>` +
      `<w:abstractNum w:abstractNumId="1">${level(0, 'bullet', '\uf0b7')}</w:abstractNum>` +
      list(1, 0) +
      list(2, 1) +
      list(3, 0, '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="7"/></w:lvlOverride>'),
  ),
  'word/footnotes.xml': root('w:footnotes', `<w:footnote w:id="5">${p('It had failed twice.')}</w:footnote>`),
  'word/chunk.html': '<h2>Wrapped</h2><p>From a web form.</p>',
});

/** The cell formats are General, a date, a percentage and an amount of money. */
export const xlsxParts = (rows, { after = '', book = '' } = {}) => ({
  '_rels/.rels': links(['officeDocument', '/xl/workbook.xml']),
  'xl/workbook.xml': root(
    'workbook',
    `${book}<sheets><sheet name="Sales" r:id="one.xml"/><sheet name="Old" state="hidden" r:id="one.xml"/></sheets>`,
  ),
  'xl/_rels/workbook.xml.rels': links(
    ['worksheet', 'one.xml'],
    ['styles', 'styles.xml'],
    ['sharedStrings', 'strings.xml'],
  ),
  'xl/strings.xml': root('sst', '<si><r><t>Zo</t></r><r><t>ë_x000D_</t></r><rPh><t>guide</t></rPh></si>'),
  'xl/styles.xml': root(
    'styleSheet',
    `<numFmts><numFmt numFmtId="164" formatCode="#,##0.00\\ [$€-407]"/></numFmts><cellXfs>${[0, 14, 10, 164].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>`,
  ),
  'xl/one.xml': root(
    'worksheet',
    `<sheetData>${rows.map((row) => `<row>${row.map(sheetCell).join('')}</row>`).join('')}</sheetData>${after}`,
  ),
});

function sheetCell(value) {
  if (Array.isArray(value)) return `<c s="${value[1]}"><v>${value[0]}</v></c>`;
  if (typeof value === 'number') return sheetCell([value, 0]);
  return value.startsWith('<') ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
}

export const line = (text, look = '') => `<a:p>${look}<a:r><a:t>${text}</a:t></a:r></a:p>`;
export const shape = (lines, { placeholder, at } = {}) =>
  `<p:sp><p:nvSpPr><p:nvPr>${placeholder ? `<p:ph ${placeholder}/>` : ''}</p:nvPr></p:nvSpPr><p:spPr>${at ? `<a:xfrm><a:off x="${at[0]}" y="${at[1]}"/><a:ext cx="100" cy="100"/></a:xfrm>` : ''}</p:spPr><p:txBody>${lines}</p:txBody></p:sp>`;
const slide = (shapes, more = '') => root('p:sld', `<p:cSld><p:spTree>${shapes}</p:spTree></p:cSld>${more}`);

/** The slide that is given comes first, although its part has the later name. */
export const pptxParts = (shapes) => ({
  '_rels/.rels': links(['officeDocument', 'ppt/presentation.xml']),
  'ppt/presentation.xml': root(
    'p:presentation',
    '<p:sldIdLst><p:sldId id="1" r:id="slide2.xml"/><p:sldId id="2" r:id="slide1.xml"/></p:sldIdLst>',
  ),
  'ppt/_rels/presentation.xml.rels': links(['slide', 'slide1.xml'], ['slide', 'slide2.xml']),
  'ppt/slide1.xml': slide(''),
  'ppt/slide2.xml': slide(shapes),
  'ppt/_rels/slide2.xml.rels': links(['slideLayout', 'layout.xml'], ['notesSlide', 'notes.xml']),
  'ppt/layout.xml': slide(shape('', { placeholder: 'idx="1"', at: [0, 0] })),
  'ppt/_rels/layout.xml.rels': links(['slideMaster', 'master.xml']),
  'ppt/master.xml': slide(
    '',
    '<p:txStyles><p:bodyStyle><a:lvl1pPr><a:buChar char="•"/></a:lvl1pPr></p:bodyStyle></p:txStyles>',
  ),
  'ppt/notes.xml': slide(
    shape(line('Say this slowly.'), { placeholder: 'type="body"' }) +
      shape(line('1'), { placeholder: 'type="sldNum"' }),
  ),
});

/** A compound file. A buffer is a stream, and an object is a folder. */
export function compound(tree) {
  const entries = [];
  const add = (name, content, type) => {
    const at = entries.push({ name, type, length: 0 }) - 1;
    if (type === 2)
      Object.assign(entries[at], { length: content.length, binaryProvider: () => new Uint8Array(content) });
    else
      entries[at].children = Object.entries(content).map(([key, value]) =>
        add(key, value, Buffer.isBuffer(value) ? 2 : 1),
      );
    return at;
  };
  add('Root Entry', tree, 5);
  return Buffer.from(burn(entries));
}

/** The streams of an Outlook message's properties, by their tags. */
export const properties = (values) =>
  Object.fromEntries(
    Object.entries(values).map(([tag, value]) =>
      typeof value === 'string'
        ? [`__substg1.0_${tag}001F`, Buffer.from(value, 'utf16le')]
        : [`__substg1.0_${tag}`, value],
    ),
  );

export function read(content, name = 'file', options = {}) {
  const bytes = Buffer.from(content);
  return readStructured(recognise(bytes.toString('latin1'), name), bytes, { maxInflatedMb: 16, ...options });
}

/** The first page, with a line for each block. */
export async function outline(...file) {
  const { blocks } = (await read(...file)).pages[0];
  return blocks.map(({ kind, level, text }) => `${kind}${level ?? ''}: ${text}`);
}
