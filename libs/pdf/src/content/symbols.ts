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

/** Windows puts the codes of a symbol font here. */
export const SYMBOL_AREA = 0xf000;
/** Adobe's old-style figures and small capitals lie this far above their plain forms. */
const EXPERT_AREA = 0xf700;
const EXPERT_FORM = /[0-9a-zà-öø-ÿ]/;
const ADOBE_PIECES = { from: 0xf8e8, layout: '®©™⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪⎮⎞⎟⎠⎤⎥⎦⎫⎬⎭' };

const known = (layout: Layout, code: number): string | undefined => layout[code]?.trim() || undefined;

/** What a glyph shows, where its font or its code says more than its mapping. `guessed` codes have none. */
export function symbolOf(fontName: string, code: number, guessed: boolean): string | undefined {
  if (code >= EXPERT_AREA) {
    const plain = String.fromCharCode(code - EXPERT_AREA);
    return code <= 0xffff && EXPERT_FORM.test(plain) ? plain : known(ADOBE_PIECES.layout, code - ADOBE_PIECES.from);
  }
  if (code >= SYMBOL_AREA) {
    return /(?:^|\+)Symbol(?:MT)?\b/.test(fontName) ? known(ADOBE_SYMBOL, code - SYMBOL_AREA) : undefined;
  }
  if (!guessed) return undefined;
  if (/(?:^|\+)(?:CMB?SY\d|LMMathSymbols)/.test(fontName)) return known(TEX_SYMBOLS, code);
  return /(?:^|\+)(?:CMEX\d|LMMathExtension)/.test(fontName) ? known(TEX_LARGE_SYMBOLS, code) : undefined;
}

/** TeX builds ≠ and ↦ from a stroke and the sign that is drawn after it. */
export function isOverlay(glyph: string): boolean {
  return glyph === '\u0338' || glyph === '↦';
}

export function withOverlaysPlaced(text: string): string {
  return text
    .replace(/(?<![=∈⊂⊆⊃⊇≡<>])\u0338(.)/gu, (_, sign: string) => `${sign}\u0338`.normalize())
    .replaceAll('↦→', '↦');
}
