/** Pages and texts that the tests of several steps share. */
import { prose, Typesetter } from './typesetter.ts';

export const ACCOUNTS = [
  ['Item', 'Plan', 'Actual', 'Change'],
  ['Stone', '1,200', '1,350', '150'],
  ['Timber', '310', '235', '(75)'],
  ['Labour', '640', '702', '62'],
];

export const TITLE = { size: 20, bold: true };

export const HEADING = { size: 13, bold: true };

export function bodyPage(name: string, y = 130): Typesetter {
  const page = new Typesetter();
  page.paragraph(prose(name, 12), 72, y, 468);
  return page;
}

export function twoColumns(): Typesetter {
  const page = new Typesetter().line('Title across both of the columns below', 130, 110, { size: 20, bold: true });
  page.paragraph(prose('Second'), 72, page.paragraph(prose('First'), 72, 150, 225) + 12, 225);
  const end = page.paragraph(prose('Fourth'), 315, page.paragraph(prose('Third'), 315, 150, 225) + 12, 225);
  page.paragraph(prose('Wide'), 72, end + 30, 468);
  return page;
}

export const HALF =
  'The survey went on through the whole of the winter and far into the next year, until at last the keeper and the engineer agreed that the';
export const REST = 'wall would hold for another season.';
