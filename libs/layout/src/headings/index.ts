/**
 * Takes a passage with its neighbours and tells whether it is a heading. With all pages and the outline in view, it
 * settles the headings and gives each a level.
 */
export { reviewHeadings } from './across-pages.ts';
export { isHeading, type Setting } from './on-page.ts';
export { withTitlesWhole } from './titles.ts';
