import { type Design, type Item, opensChapter, type Source, stretchesOf, type TableItem } from './source.ts';

const NAMESPACES = Object.entries({
  office: 'office:1.0',
  style: 'style:1.0',
  text: 'text:1.0',
  table: 'table:1.0',
  fo: 'xsl-fo-compatible:1.0',
})
  .map(([prefix, name]) => `xmlns:${prefix}="urn:oasis:names:tc:opendocument:xmlns:${name}"`)
  .join(' ');

const paragraph = (style: string, text: string): string => `<text:p text:style-name="${style}">${text}</text:p>`;

function table({ caption, groups, rows, rules, wraps, figures, place }: TableItem & Item): string {
  const cell = (text: string, style: string, ruled: boolean, span = 1): string =>
    `<table:table-cell table:style-name="${rules === 'horizontal' && !ruled ? 'none' : rules}" table:number-columns-spanned="${span}">${paragraph(style, text)}</table:table-cell>${'<table:covered-table-cell/>'.repeat(span - 1)}`;
  const lines = rows.map((cells, row) =>
    cells
      .map((text, at) => cell(text, at > 0 && figures ? 'Figure' : 'Cell', row === 0 || row === rows.length - 1))
      .join(''),
  );
  if (groups.length > 0)
    lines.unshift(cell('', 'Cell', false) + groups.map((group) => cell(group, 'Group', true, 2)).join(''));
  const columns = rows[0]!.map(
    (_, at) =>
      `<table:table-column table:style-name="${(figures ? at === 0 : wraps.includes(at)) ? 'wide' : 'narrow'}"/>`,
  );
  return `${paragraph(place === 'turned' ? 'Turned' : 'Caption', caption)}<table:table table:style-name="whole">${columns.join('')}${lines.map((line) => `<table:table-row>${line}</table:table-row>`).join('')}</table:table>`;
}

function item(part: Item): string {
  switch (part.kind) {
    case 'heading':
      return `<text:h text:style-name="Heading${part.level}" text:outline-level="${part.level}">${part.text}</text:h>`;
    case 'paragraph': {
      const note =
        part.footnote &&
        `<text:note text:note-class="footnote"><text:note-body>${paragraph('Note', part.footnote)}</text:note-body></text:note>`;
      return paragraph('Body', part.text + (note ?? ''));
    }
    case 'list':
      return `<text:list text:style-name="${part.numbered ? 'numbers' : 'bullets'}">${part.items.map((text) => `<text:list-item>${paragraph('Cell', text)}</text:list-item>`).join('')}</text:list>`;
    case 'figure':
      return paragraph('Picture', '') + paragraph('Legend', part.caption);
    case 'sidebar':
      return paragraph('Box', part.text);
    case 'quote':
      return paragraph('Quote', part.text);
    case 'references':
      return part.items.map((text) => paragraph('Reference', text)).join('');
    case 'contents':
      return part.entries.map(([title, page]) => paragraph('Entry', `${title}<text:tab/>${page}`)).join('');
    case 'table':
      return table(part);
  }
}

function paragraphStyles({ font, size, leading, justified, indented, marginMm }: Design): string {
  const bold = (points: number): string => `fo:font-size="${points}pt" fo:font-weight="bold"`;
  const spaced = 'fo:margin-top="4mm" fo:margin-bottom="2mm"';
  const kept = `${spaced} fo:keep-with-next="always"`;
  const small = `fo:font-size="${size - 1.5}pt"`;
  const body = `fo:text-align="${justified ? 'justify' : 'start'}" ${indented ? 'fo:text-indent="5mm"' : 'fo:margin-top="2mm" fo:margin-bottom="1mm"'}`;
  const styles: [name: string, paragraph: string, text: string][] = [
    ['Body', `${body} fo:line-height="${Math.round((leading / 1.15) * 100)}%"`, ''],
    ['Title', spaced, bold(size * 2)],
    ['Heading1', kept, bold(size + 3)],
    ['Heading2', kept, `${bold(size)} fo:font-style="italic"`],
    ['Caption', kept, 'fo:font-style="italic"'],
    ['Legend', spaced, small],
    ['Picture', `${kept} fo:background-color="#bbbbbb" fo:line-height="30mm"`, ''],
    ['Box', `${spaced} fo:border="0.5pt solid #000000" fo:padding="2mm"`, small],
    ['Cell', '', ''],
    ['Figure', 'fo:text-align="end"', ''],
    ['Group', 'fo:text-align="center"', ''],
    ['Note', '', small],
    [
      'Quote',
      `${spaced} fo:text-align="center" fo:keep-together="always"`,
      `fo:font-size="${1.5 * size}pt" fo:font-style="italic"`,
    ],
    ['Reference', 'fo:margin-left="5mm" fo:text-indent="-5mm"', ''],
  ];
  const tab = `<style:tab-stops><style:tab-stop style:position="${210 - 2 * marginMm}mm" style:type="right"/></style:tab-stops>`;
  return `<style:default-style style:family="paragraph"><style:text-properties fo:font-family="'${font === 'sans' ? 'DejaVu Sans' : 'Liberation Serif'}'" fo:font-size="${size}pt"/></style:default-style>
  <style:style style:name="Running" style:family="paragraph"><style:paragraph-properties>${tab}</style:paragraph-properties></style:style>
  <style:style style:name="Entry" style:family="paragraph"><style:paragraph-properties>${tab.replace('/>', ' style:leader-style="dotted" style:leader-text="."/>')}</style:paragraph-properties></style:style>
  ${styles.map(([name, block, text]) => `<style:style style:name="${name}" style:family="paragraph"><style:paragraph-properties ${block}/><style:text-properties ${text}/></style:style>`).join('\n')}`;
}

/** Text in columns is a section, and what spans them stands between sections. */
function stretch(items: Item[], at: number, design: Design): string {
  const body = items.map(item).join('\n');
  if (opensChapter(items[0], design)) return body.replace('"Heading1"', '"Chapter"');
  if (items[0]?.place || design.chapters) return body;
  return `<text:section text:name="part${at}" text:style-name="columns">${body}</text:section>`;
}

function masterPages({ header, evenHeader, firstHeader, footer, design }: Source): string {
  const running = (tag: string, text: string | undefined): string => {
    const number = tag.startsWith('header') === (design.numberAt === 'top') ? '<text:tab/><text:page-number/>' : '';
    return text ? `<style:${tag}>${paragraph('Running', text + number)}</style:${tag}>` : '';
  };
  const master = (name: string, layout: string, head: string, more = ''): string =>
    `<style:master-page style:name="${name}" style:page-layout-name="${layout}" ${more}>${head}${running('footer', footer)}</style:master-page>`;
  const usual = running('header', header) + running('header-left', evenHeader);
  return [
    master('Standard', 'page', usual),
    master('First', 'page', running('header', firstHeader ?? header), 'style:next-style-name="Standard"'),
    master('Landscape', 'landscape', usual),
    master('Chapters', 'page', running('header', '<text:chapter text:display="name" text:outline-level="1"/>')),
  ].join('\n');
}

/** A flat OpenDocument text. Its header and footer are in the body's own type, as a word processor's are by default. */
export function toOdt(source: Source): string {
  const { title, design } = source;
  const layout = (name: string, width: number, height: number): string =>
    `<style:page-layout style:name="${name}"><style:page-layout-properties fo:page-width="${width}mm" fo:page-height="${height}mm" style:num-format="${design.folios?.roman ? 'i' : '1'}" fo:margin-top="16mm" fo:margin-bottom="16mm" fo:margin-left="${design.marginMm}mm" fo:margin-right="${design.marginMm}mm"/>
    <style:header-style><style:header-footer-properties fo:margin-bottom="5mm"/></style:header-style>
    <style:footer-style><style:header-footer-properties fo:margin-top="5mm"/></style:footer-style></style:page-layout>`;
  const opening = (name: string, parent: string, master: string, number = 'auto'): string =>
    `<style:style style:name="${name}" style:family="paragraph" style:parent-style-name="${parent}" style:master-page-name="${master}"><style:paragraph-properties style:page-number="${number}"/></style:style>`;
  const label = '<style:list-level-properties text:space-before="3mm" text:min-label-width="6mm"/>';
  const borders = {
    grid: 'fo:border="0.5pt solid #000000"',
    horizontal: 'fo:border-bottom="0.5pt solid #000000"',
    none: '',
  };
  return `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${NAMESPACES} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.text">
<office:styles>${paragraphStyles(design)}
  <text:list-style style:name="bullets"><text:list-level-style-bullet text:level="1" text:bullet-char="•">${label}</text:list-level-style-bullet></text:list-style>
  <text:list-style style:name="numbers"><text:list-level-style-number text:level="1" style:num-format="1" style:num-suffix=".">${label}</text:list-level-style-number></text:list-style>
</office:styles>
<office:automatic-styles>
  ${Object.entries(borders)
    .map(
      ([name, border]) =>
        `<style:style style:name="${name}" style:family="table-cell"><style:table-cell-properties fo:padding="1mm" ${border}/></style:style>`,
    )
    .join('')}
  <style:style style:name="whole" style:family="table"><style:table-properties table:align="margins" fo:margin-bottom="4mm" style:may-break-between-rows="false"/></style:style>
  <style:style style:name="wide" style:family="table-column"><style:table-column-properties style:rel-column-width="25000*"/></style:style>
  <style:style style:name="narrow" style:family="table-column"><style:table-column-properties style:rel-column-width="10000*"/></style:style>
  <style:style style:name="columns" style:family="section"><style:section-properties><style:columns fo:column-count="${design.columns}" fo:column-gap="6mm"/></style:section-properties></style:style>
  ${opening('Opening', 'Title', 'First', String(design.folios?.first ?? 1))}${opening('Turned', 'Caption', 'Landscape')}${opening('Chapter', 'Heading1', 'Chapters')}
  ${layout('page', 210, 297)}${layout('landscape', 297, 210)}
</office:automatic-styles>
<office:master-styles>${masterPages(source)}</office:master-styles>
<office:body><office:text>${title ? paragraph('Opening', title) : ''}
${stretchesOf(source)
  .map((items, at) => stretch(items, at, design))
  .join('\n')}
</office:text></office:body></office:document>`;
}
