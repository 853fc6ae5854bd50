/** Takes a page's Markdown, as an OCR engine wrote it or a person edited it, and gives the page's blocks. */
export { withEditedText } from './edit.ts';
export { blocksFromMarkdown } from './read.ts';
