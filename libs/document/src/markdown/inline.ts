/** Code spans and formulas, in which stars and backslashes mean something else. */
const VERBATIM = /(`[^`\n]+`|\$\$[^$]+\$\$|\$[^\s$](?:[^$\n]{0,300}[^\s$])?\$(?!\d))/;
const STARS = /(?<![\p{L}\p{N}*\\])(\*{1,3})(?=[^\s*])([^\n]{0,500}?[^\s*\\])\1(?!\*)/gu;
const UNDERSCORES = /(?<![\p{L}\p{N}_\\])(_{1,2})(?=[^\s_])([^_\n]{0,500}?[^\s_\\])\1(?![\p{L}\p{N}_])/gu;

/** Text without the marks of emphasis. Formulas, code and links stay as they are. */
export function withoutEmphasis(markdown: string): string {
  if (!/[*_\\<]/.test(markdown)) return markdown;
  const plain = (part: string): string =>
    part
      .replace(STARS, '$2')
      .replace(STARS, '$2')
      .replace(UNDERSCORES, '$2')
      .replace(/<\/?(?:b|i|u|em|strong|sup|sub)>/g, '')
      .replace(/\\([*_#.-])/g, '$1');
  return markdown
    .split(VERBATIM)
    .map((part, at) => (at % 2 === 1 ? part : plain(part)))
    .join('');
}
