/** Takes a document's reviewed pages and gives its Markdown text, and a draft of each section that points into it. */
export { draftSections } from './drafts.ts';
export { writeText } from './write-text.ts';
