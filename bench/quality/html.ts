import { folioOf, type Item, opensChapter, type Source, stretchesOf, type TableItem } from './source.ts';

function table({ caption, groups, rows, rules, figures }: TableItem): string {
  const [header = [], ...body] = rows;
  // Accounts set the currency sign at the left of its cell, away from the figure.
  const cell = (text: string): string => text.replace(/^\$ /, '<span style="float:left">$</span>');
  const row = (cells: string[], tag: string): string =>
    `<tr>${cells.map((text) => `<${tag}>${cell(text)}</${tag}>`).join('')}</tr>`;
  const spans = groups.map((group) => `<th colspan="2" style="text-align:center">${group}</th>`).join('');
  return `<table class="${rules} ${figures ? 'figures' : ''}"><caption>${caption}</caption>
    <thead>${spans && `<tr><th></th>${spans}</tr>`}${row(header, 'th')}</thead>${body.map((cells) => row(cells, 'td')).join('')}</table>`;
}

/** Browsers cannot set footnotes, so this leaves them out. */
function item(part: Item): string {
  switch (part.kind) {
    case 'heading':
      return `<h${part.level + 1}>${part.text}</h${part.level + 1}>`;
    case 'paragraph':
      return `<p>${part.text}</p>`;
    case 'list': {
      const tag = part.numbered ? 'ol' : 'ul';
      return `<${tag}>${part.items.map((text) => `<li>${text}</li>`).join('')}</${tag}>`;
    }
    case 'figure':
      return `<figure><svg viewBox="0 0 80 30"><path d="M0 30 Q20 0 40 20 T80 5 V30Z" fill="#aaa"/></svg><figcaption>${part.caption}</figcaption></figure>`;
    case 'sidebar':
      return `<aside>${part.text}</aside>`;
    case 'quote':
      return `<blockquote>${part.text}</blockquote>`;
    case 'references':
      return part.items.map((text) => `<div class="reference">${text}</div>`).join('');
    case 'contents':
      return part.entries.map(([title, page]) => `<nav>${title}<span>${' .'.repeat(150)}</span>${page}</nav>`).join('');
    case 'table':
      return table(part);
  }
}

/** A browser changes its running header only with the name of the page, so each chapter has one. */
function stretch(items: Item[], at: number, { design }: Source): string {
  const [first] = items;
  const body = items.map(item).join('\n');
  if (first?.place) return `<div class="${first.place}">${body}</div>`;
  if (first?.kind !== 'heading' || !opensChapter(first, design)) return `<main>${body}</main>`;
  return `<style>@page part${at} { @top-left { content: '${first.text}' } }</style><main style="page: part${at}">${body}</main>`;
}

export function toHtml(source: Source): string {
  const { title, header, evenHeader, firstHeader, footer, design } = source;
  const { folios } = design;
  const number = folios ? 'counter(page, folio)' : "'Page ' counter(page) ' of ' counter(pages)";
  const symbols = Array.from({ length: 20 }, (_, at) => `'${folioOf(at + 1, design)}'`).join(' ');
  const headOn = (pages: string, text?: string): string =>
    text ? `@page :${pages} { @top-left { content: '${text}' } }` : '';
  const family = design.font === 'sans' ? 'Liberation Sans' : 'Liberation Serif';
  const small = `font: ${design.size - 2}pt '${family}'`;
  return `<!doctype html><html lang="en"><meta charset="utf-8"><style>
@page { size: letter; margin: ${design.marginMm}mm;
  @top-left { content: '${header}'; ${small} } @bottom-left { content: '${footer}'; ${small} }
  @${design.numberAt}-right { content: ${number}; ${small} } }
${headOn('left', evenHeader)} ${headOn('first', firstHeader)} @counter-style folio { system: fixed; symbols: ${symbols} }
@page turned { size: letter landscape } .turned { page: turned } .turned table { width: 70% }
body { margin: 0; font: ${design.size}pt/${design.leading} '${family}' }
main { columns: ${design.columns}; column-gap: 5mm; text-align: ${design.justified ? 'justify' : 'left'} }
p { margin: ${design.indented ? 0 : '0 0 0.7em'} } p + p { text-indent: ${design.indented ? '1.4em' : 0} }
h1 { font-size: 2.1em } h2 { font-size: 1.3em } h3 { font-size: 1em } h2, h3 { margin: 1em 0 0.4em; text-align: left; break-after: avoid }
ul, ol { padding-left: 1.8em } figure { margin: 1em 0; break-inside: avoid } figcaption { font-size: 0.88em }
aside { font: 0.9em 'Liberation Sans'; background: #eee; padding: 0.7em; margin: 0.8em 0; break-inside: avoid;
  ${design.columns === 1 ? 'float: right; width: 36%; margin-left: 1.5em' : ''} }
table { border-collapse: collapse; width: 100%; margin: 1em 0; break-inside: avoid; clear: both; text-align: left }
caption { text-align: left; margin-bottom: 0.4em } td, th { padding: 2pt 6pt; vertical-align: top }
.figures td + td, .figures th + th { text-align: right } .grid td, .grid th { border: 0.5pt solid }
.horizontal, .horizontal thead { border-top: 1pt solid; border-bottom: 1pt solid }
blockquote { font: italic 1.5em/1.2 '${family}'; margin: 0.8em 0; text-align: center; break-inside: avoid }
.reference { padding-left: 1.5em; text-indent: -1.5em } nav { display: flex; gap: 0.5em; white-space: nowrap } nav span { flex: 1; overflow: hidden }
</style>${title ? `<h1>${title}</h1>` : ''}${stretchesOf(source)
    .map((items, at) => stretch(items, at, source))
    .join('')}</html>`;
}
