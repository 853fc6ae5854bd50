/**
 * Takes a page's lines and gives its headers, footers, page number and margin matter, and the lines that are left.
 * With all pages in view, it corrects those guesses and gives each page its printed number.
 */
export { reviewRunningMatter } from './across-pages.ts';
export { takeMargins } from './margins.ts';
export { takeRunningMatter } from './on-page.ts';
export { inferPageNumbers, type PageNumberClues } from './page-numbers.ts';
