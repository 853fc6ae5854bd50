/**
 * Takes a document's sections and properties and gives its title, authors, abstract and keywords. It also tells which
 * blocks around a title are front matter rather than headings.
 */
export { bylineOf, displayLinesOf, lookAlike } from './byline.ts';
export { withTypes } from './front-section.ts';
export { metadataOf } from './front-matter.ts';
