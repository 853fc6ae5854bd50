import { relative } from 'node:path';

export const number = (value: number): string => String(value).replaceAll(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export function duration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const dollars = (amount: number): string => `$${amount.toFixed(amount < 1 ? 4 : 2)}`;

export const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;

/** Relative to the working folder where it lies below it. */
export function shortPath(path: string): string {
  return path.startsWith(`${process.cwd()}/`) ? relative(process.cwd(), path) : path;
}

/** As it must be typed in a shell. */
export const quoted = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

const METHODS = {
  text_layer: 'from the text layer',
  tesseract: 'by Tesseract',
  paddle: 'by PP-OCR',
  claude: 'by Claude',
  none: 'blank or unread',
};

export type PageCounts = Record<keyof typeof METHODS, number>;

export const totalOf = (pages: PageCounts): number =>
  pages.text_layer + pages.tesseract + pages.paddle + pages.claude + pages.none;

export function pagesByMethod(pages: PageCounts): string {
  const used = Object.entries(METHODS).filter(([method]) => pages[method as keyof PageCounts] > 0);
  return used.map(([method, words]) => `${number(pages[method as keyof PageCounts])} ${words}`).join(', ') || 'none';
}
