import { type Item, opensChapter, type Source, stretchesOf, type TableItem } from './source.ts';

const escaped = (text: string): string => text.replace(/[$%&]/g, '\\$&');

function table({ caption, groups, rows, rules, wraps, figures }: TableItem): string {
  const [header = [], ...body] = rows;
  const bar = rules === 'grid' ? '|' : '';
  const columns = header.map((_, at) =>
    wraps.includes(at) ? `p{${wraps.length > 1 || figures ? 0.33 : 0.42}\\linewidth}` : at > 0 && figures ? 'r' : 'l',
  );
  const [top, middle, bottom, between] = {
    grid: ['\\hline', '\\hline', '\\hline', '\\hline'],
    horizontal: ['\\toprule', '\\midrule', '\\bottomrule', ''],
    none: ['', '', '', ''],
  }[rules];
  const row = (cells: string[]): string => `${cells.map(escaped).join(' & ')} \\\\`;
  const spans = groups.map((group) => ` & \\multicolumn{2}{c${bar}}{${group}}`).join('');
  return `\\begin{table}[htbp]\\centering ${caption}\\par\\medskip
    \\begin{tabular}{${bar}${columns.join(bar)}${bar}}${top} ${spans && `${spans} \\\\ ${between}`}
    ${row(header)} ${middle} ${body.map(row).join(` ${between}\n`)} ${bottom} \\end{tabular}\\end{table}`;
}

function item(part: Item): string {
  switch (part.kind) {
    case 'heading':
      return `\\${part.level === 1 ? '' : 'sub'}section*{\\raggedright ${part.text.replace(/^([\d.]+) /, '$1\\quad ')}}`;
    case 'paragraph':
      return part.text + (part.footnote ? `\\footnote{${part.footnote}}` : '');
    case 'list': {
      const name = part.numbered ? 'enumerate' : 'itemize';
      return `\\begin{${name}}${part.items.map((text) => `\\item ${text}`).join('\n')}\\end{${name}}`;
    }
    case 'figure':
      return `\\medskip\\noindent\\parbox{\\linewidth}{\\centering\\textcolor{gray}{\\rule{0.8\\linewidth}{3cm}}\\par\\small ${part.caption}}\\medskip`;
    case 'sidebar':
      return `\\medskip\\noindent\\fbox{\\parbox{0.93\\linewidth}{\\sffamily\\small ${part.text}}}\\medskip`;
    case 'quote':
      return `\\medskip\\noindent\\parbox{\\linewidth}{\\centering\\Large\\itshape ${part.text}\\par}\\medskip`;
    case 'references':
      return part.items.map((text) => `\\noindent\\hangindent=1.5em ${text}`).join('\n\n');
    case 'contents':
      return part.entries
        .map(([title, page]) => `\\csname @dottedtocline\\endcsname{1}{0em}{0em}{${title}}{${page}}`)
        .join('\n');
    case 'table':
      return table(part);
  }
}

/** Two columns are the class's own, with wide floats at the tops of pages, unless a heading must span them. */
function bodyOf(source: Source, title: string): { body: string; twoColumn: boolean } {
  const { design } = source;
  const stretches = stretchesOf(source);
  const textOf = (items: Item[]): string => items.map(item).join('\n\n');
  const spansText = stretches.slice(1).some(([first]) => first?.place === 'wide' && first.kind === 'heading');
  const twoColumn = design.columns === 2 && !spansText;
  const front = twoColumn && stretches[0]?.[0]?.place ? `${textOf(stretches.shift()!)}\\par\\bigskip` : '';
  const parts = stretches.map((items) => {
    const [first] = items;
    const text = textOf(items);
    if (first?.place === 'turned') return `\\begin{landscape}${text}\\end{landscape}`;
    if (first?.place && twoColumn)
      return first.kind === 'table' ? text.replaceAll('{table}', '{table*}') : `\\begin{figure*}${text}\\end{figure*}`;
    if (first?.kind === 'heading' && opensChapter(first, design))
      return `\\clearpage\\lhead{\\small\\itshape ${first.text}}${text}`;
    return first?.place || twoColumn || design.columns === 1
      ? text
      : `\\begin{multicols}{${design.columns}}${text}\\end{multicols}`;
  });
  return { body: `${twoColumn ? `\\twocolumn[{${title}${front}}]` : title}\n${parts.join('\n\n')}`, twoColumn };
}

export function toLatex(source: Source): string {
  const { title, header, evenHeader = header, firstHeader = header, footer, design } = source;
  const { size, numberAt, folios = { first: 1, roman: false } } = design;
  const { body, twoColumn } = bodyOf(source, title ? `{\\centering\\LARGE\\bfseries ${title}\\par}\\bigskip` : '');
  const head = `\\ifnum\\value{page}=${folios.first} ${firstHeader}\\else\\ifodd\\value{page}${header}\\else ${evenHeader}\\fi\\fi`;
  return `\\documentclass[${size}pt,a4paper${twoColumn ? ',twocolumn' : ''}]{article}
\\usepackage[T1]{fontenc}\\usepackage{lmodern,booktabs,multicol,fancyhdr,color,lscape}\\definecolor{gray}{gray}{0.7}
\\usepackage[margin=${design.marginMm}mm]{geometry}
${design.font === 'sans' ? '\\usepackage{helvet}\\renewcommand{\\familydefault}{\\sfdefault}' : ''}
\\linespread{${design.leading / 1.2}}\\sloppy\\pagestyle{fancy}\\fancyhf{}
\\lhead{\\small\\itshape ${head}}\\lfoot{\\footnotesize ${footer}}\\r${numberAt === 'top' ? 'head' : 'foot'}{\\thepage}
\\begin{document}${design.justified ? '' : '\\raggedright'}
\\pagenumbering{${folios.roman ? 'roman' : 'arabic'}}\\setcounter{page}{${folios.first}}
\\setlength{\\parindent}{${design.indented ? '1.2em' : '0pt'}}${design.indented ? '' : '\\setlength{\\parskip}{0.7em}'}
${body}
\\end{document}`;
}
