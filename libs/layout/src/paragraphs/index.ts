/**
 * Takes a page's lines of running text and gives its paragraphs. Once they are blocks, it joins those that run on into
 * another column or page, and reviews their line-end hyphens against the whole document.
 */
export { carriesOn, isAside, joinWithinPage, usesIndents } from './continuations.ts';
export { findParagraphs } from './find-paragraphs.ts';
export { reviewHyphens, unmendedText } from './hyphenation.ts';
export { stacksOf } from './text-columns.ts';
