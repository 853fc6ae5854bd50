/** Takes a frame's words and gives its lines. Once tables are taken out, `mendLines` joins those that belong together. */
export { findLines } from './find-lines.ts';
export { mendLines } from './mend-lines.ts';
