import type { Block, PageGeometry } from '@pagelake/document';

/** Figures that cover this share of a page, beside so few characters, hold much of what the page says. */
const LEAST_COVER = 0.25;
const MOST_CHARACTERS = 400;
/** A larger picture is the page's background. */
const BACKGROUND = 0.85;

export function isMostlyFigures(body: Block[], { figures, width, height }: PageGeometry): boolean {
  if (body.reduce((length, { text }) => length + text.length, 0) > MOST_CHARACTERS) return false;
  const shares = figures.map(([left, top, right, bottom]) => ((right - left) * (bottom - top)) / (width * height));
  return shares.reduce((cover, share) => cover + (share < BACKGROUND ? share : 0), 0) >= LEAST_COVER;
}
