export { foreignAt } from './code-page.ts';
export { type DecodeOptions, decodeText, decodeUnicode } from './decode.ts';
