export { splitTextPages, type TextPage } from './pages.ts';
export { parseText, type TextOptions } from './parse-text.ts';
