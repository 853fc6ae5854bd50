// Symbol fonts often come without a Unicode mapping, or with one into the private use area. Their layouts are fixed,
// so the font's name and a glyph's code tell what it shows.

/** By code. A space marks a code that keeps its usual meaning. */
type Layout = string;

const TEX_SYMBOLS: Layout =
  '−·×∗÷⋄±∓⊕⊖⊗⊘⊙◯∘•≍≡⊆⊇≤≥⪯⪰∼≈⊂⊃≪≫≺≻ →↑↓↔↗↘≃⇐⇒⇑⇓⇔↖↙∝′∞∈∋△▽\u0338↦∀∃¬∅ℜℑ⊤⊥ℵ' +
  ' '.repeat(26) +
  '∪∩⊎∧∨⊢⊣⌊⌋⌈⌉{}⟨⟩|‖↕⇕\\≀√⨿∇∫⊔⊓⊑⊒§†‡¶♣♢♡♠';
const TEX_LARGE_SYMBOLS: Layout =
  '()[]⌊⌋⌈⌉{}⟨⟩|‖/\\()()[]⌊⌋⌈⌉{}⟨⟩/\\ )[]⌊⌋⌈⌉{}⟨⟩/\\/\\⎛⎞⎡⎤⎣⎦⎢⎥⎧⎫⎩⎭⎨⎬⎪|' +
  '⎝⎠⎜⎟⟨⟩⨆⨆∮∮⨀⨀⨁⨁⨂⨂∑∏∫⋃⋂⨄⋀⋁∑∏∫⋃⋂⨄⋀⋁∐∐ˆˆˆ˜˜˜[]⌊⌋⌈⌉{}√√√√√||‖↑↓⎯⎯⎯⎯⇑⇓';
const ADOBE_SYMBOL: Layout =
  ' '.repeat(0x20) +
  ' !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼' +
  ' '.repeat(0x21) +
  '€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪ ⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭';

/** The boxes, ticks and arrows of the first Wingdings font, which mean more than a bullet. */
const WINGDINGS: Record<number, string> = {
  0x6f: '☐',
  0x70: '☐',
  0x71: '☐',
  0x72: '☐',
  0xa8: '☐',
  0x78: '☒',
  0xfb: '✗',
  0xfc: '✓',
  0xfd: '☒',
  0xfe: '☑',
  0xe0: '➔',
  0xe8: '➔',
};

/** Windows-1252 has punctuation where Unicode has control codes, and many files map the one straight to the other. */
const WINDOWS_PUNCTUATION = { from: 0x91, layout: '‘’“”•–—' };

/** Windows puts the codes of a symbol font here. */
export const SYMBOL_AREA = 0xf000;
/** Adobe's old-style figures and small capitals lie this far above their plain forms. */
const EXPERT_AREA = 0xf700;
const EXPERT_FORM = /[0-9a-zà-öø-ÿ]/;
const ADOBE_PIECES = { from: 0xf8e8, layout: '®©™⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪⎮⎞⎟⎠⎤⎥⎦⎫⎬⎭' };

const known = (layout: Layout, code: number): string | undefined => layout[code]?.trim() || undefined;

export const isPictureFont = (fontName: string): boolean => /wingdings|webdings|dingbats/i.test(fontName);

/** What a glyph shows, where its font or its code says more than its mapping. `guessed` codes have none. */
export function symbolOf(fontName: string, code: number, guessed: boolean): string | undefined {
  if (isPictureFont(fontName)) return dingbatOf(fontName, code);
  if (code >= EXPERT_AREA) {
    const plain = String.fromCharCode(code - EXPERT_AREA);
    return code <= 0xffff && EXPERT_FORM.test(plain) ? plain : known(ADOBE_PIECES.layout, code - ADOBE_PIECES.from);
  }
  if (code >= SYMBOL_AREA) {
    return /(?:^|\+)Symbol(?:MT)?\b/.test(fontName) ? known(ADOBE_SYMBOL, code - SYMBOL_AREA) : undefined;
  }
  if (code >= WINDOWS_PUNCTUATION.from) return known(WINDOWS_PUNCTUATION.layout, code - WINDOWS_PUNCTUATION.from);
  if (!guessed) return undefined;
  if (/(?:^|\+)(?:CMB?SY\d|LMMathSymbols)/.test(fontName)) return known(TEX_SYMBOLS, code);
  return /(?:^|\+)(?:CMEX\d|LMMathExtension)/.test(fontName) ? known(TEX_LARGE_SYMBOLS, code) : undefined;
}

/** A picture font has no letters. Most of its glyphs in a text are bullets. */
function dingbatOf(fontName: string, code: number): string | undefined {
  const own = code >= SYMBOL_AREA ? code - SYMBOL_AREA : code;
  if (own <= 0x20 || own > 0xff) return undefined;
  return (/wingdings(?![ -]?[23])/i.test(fontName) && WINGDINGS[own]) || '•';
}

/** TeX builds ≠ and ↦ from a stroke and the sign that is drawn after it. */
export function isOverlay(glyph: string): boolean {
  return glyph === '\u0338' || glyph === '↦';
}

export function withOverlaysPlaced(text: string): string {
  return text
    .replace(/(?<!\p{Sm})\u0338(\p{Sm})/gu, (_, sign: string) => `${sign}\u0338`.normalize())
    .replaceAll('↦→', '↦');
}
