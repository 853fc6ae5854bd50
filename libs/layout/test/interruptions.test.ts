import { describe, expect, it } from 'vitest';
import { firstWords, kindsAndTexts, parse, prose, Typesetter } from './typesetter.ts';

const unfinished = (name: string): string => prose(name).replace('So it ends.', 'The work was paid for by the');

describe('a picture', () => {
  it('whose shadow hangs over the gutter does not part the columns above it', () => {
    const page = new Typesetter();
    const top = page.paragraph(prose('First'), 72, 150, 225) + 12;
    const short = page.paragraph(prose('Second'), 72, top, 225);
    page.paragraph(prose('Third'), 315, 150, 225);
    const long = page.paragraph(prose('Fourth', 6), 315, top, 225);
    page.geometry.figures.push([72, short, 290, long + 40], [200, long + 10, 320, long + 90]);
    expect(firstWords(page.blocks())).toEqual(['First', 'Second', 'Third', 'Fourth']);
  });

  it('takes no line for a label that stands mostly beside it', () => {
    const page = new Typesetter().line('Keep the sluice clear of', 40, 300).line('the weed', 40, 312);
    page.line('Inlet', 300, 400).line('Outlet', 400, 500).geometry.figures.push([85, 250, 540, 600]);
    expect(page.blocks().map(({ text }) => text)).toContain('Keep the sluice clear of the weed');
  });
});

describe('a sentence', () => {
  it('has no heading in its middle', () => {
    const page = new Typesetter();
    const y = page.paragraph(`${prose('One')} The keeper then types`, 72, 150, 468);
    page.line('OPEN SLUICE NOW', 72, y + 8, { size: 12, bold: true });
    page.paragraph(`and waits for the answer. ${prose('Two')}`, 72, y + 28, 468);
    expect(page.blocks().map(({ kind }) => kind)).not.toContain('heading');
  });

  it('is made whole past two pages of tables and their small print', () => {
    const first = new Typesetter();
    first.paragraph(unfinished('One'), 72, 660, 468, { open: true });
    const rows = [
      ['Pump', 'Hours', 'Cost'],
      ['North', '12', '340'],
      ['South', '19', '515'],
    ];
    const plate = (note: string): Typesetter =>
      new Typesetter().table(rows, [72, 300, 400], 300).line(note, 72, 420, { size: 7 });
    const last = new Typesetter();
    last.paragraph(`harbour board. ${prose('Two', 9)}`, 72, 150, 468);
    const { sections } = parse(
      first,
      plate('Figures are for the winter'),
      plate('Summer months were not counted'),
      last,
    );
    expect(sections[0].value).toContain('paid for by the harbour board.');
  });
});

describe('lines that look like a paragraph or a table', () => {
  it('are the entries of a timetable', () => {
    const entries = ['9:00 Opening of the new pumping station', '9:30 A walk along the wall to the sluice'];
    const page = new Typesetter().line(entries[0], 72, 200).line(entries[1], 72, 212);
    expect(page.blocks().map(({ text }) => text)).toEqual(entries);
  });

  it('are references with lettered labels', () => {
    const page = new Typesetter();
    ['[Har91]', '[WD04]', '[Sea77]'].reduce(
      (y, label) => page.line(label, 72, y).paragraph(prose('Entry', 2), 122, y, 400) + 8,
      200,
    );
    expect(kindsAndTexts(page.blocks()).map(([kind, text]) => `${kind} ${text.slice(0, 8)}`)).toEqual([
      'list_item [Har91] ',
      'list_item [WD04] E',
      'list_item [Sea77] ',
    ]);
  });

  it('are a listing whose letters are spread over fixed columns', () => {
    const page = new Typesetter();
    page.paragraph(prose('Before'), 72, 150, 468);
    const code = ['while (level > limit)', 'start(pump);', 'return level;'];
    code.forEach((line, row) => {
      let x = 72;
      for (const word of line.split(' ')) {
        x = page.line([...word].join(' '), x, 230 + 10 * row, { size: 8 }, 1.2).geometry.runs.at(-1).box[2] + 6;
      }
    });
    expect(page.blocks().map(({ text }) => text)).toEqual([prose('Before'), code.join('\n')]);
  });
});

it('takes small print with a raised mark under a table for a note', () => {
  const rows = [
    ['Pump', 'Hours', 'Cost'],
    ['North', '12', '340'],
    ['South', '19', '515'],
  ];
  const page = new Typesetter().table(rows, [72, 300, 400], 100);
  page
    .line('a', 72, 162, { size: 5 })
    .line('Counted from the first of March until the pump was taken out.', 75, 165, { size: 8 });
  page.paragraph(prose('After', 9), 72, 200, 468);
  expect(page.blocks().map(({ kind }) => kind)).toEqual(['table', 'footnote', 'paragraph']);
});

it('keeps a letter apart from the index before it', () => {
  const page = new Typesetter();
  const end = () => page.geometry.runs.at(-1).box[2];
  page.line('The plane T', 72, 200).line('s', end(), 202, { size: 7, italic: true }).line('S is flat.', end(), 200);
  expect(page.blocks()[0].text).toBe('The plane Ts S is flat.');
});

it('reads a typewritten scan line by line, though its wide spaces line up', () => {
  const page = new Typesetter();
  const lines = [
    'The keeper walks along the wall and he counts',
    'the stones which water has torn out since',
    'the winter gales; later his son will come by and',
    'put blocks there again one by one',
  ];
  lines.forEach((line, row) => page.line(line, 72, 200 + 12 * row, { mono: true }, 9));
  page.geometry.source = 'ocr';
  expect(page.blocks().map(({ text }) => text)).toEqual([lines.join(' ')]);
});

it('closes up the brackets and commas that a listing nudges apart', () => {
  const page = new Typesetter();
  page.paragraph(prose('Before'), 72, 150, 468);
  page.line('start ( pump );', 72, 230, { mono: true }, 1.4);
  expect(page.blocks().at(-1).text).toBe('start(pump);');
});
