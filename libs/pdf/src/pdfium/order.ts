import type { Drawing } from '../content/unseen.ts';
import type { Pdfium } from './library.ts';

/**
 * The indexes of a text page's characters, with its objects in the order in which they are drawn. PDFium sorts those of
 * a line from left to right, which shuffles text that overflows its cell into the text of the next.
 */
export function inDrawingOrder({ api }: Pdfium, text: number, count: number, drawings: Map<number, Drawing>): number[] {
  const pieces: { rank: number; indexes: number[]; spaces: number[] }[] = [];
  const ranks = new Map([...drawings.keys()].map((object, rank) => [object, rank]));
  for (let index = 0; index < count; index++) {
    const last = pieces.at(-1);
    if (api.FPDFText_IsGenerated(text, index)) {
      last?.spaces.push(index);
      continue;
    }
    const rank = ranks.get(api.FPDFText_GetTextObject(text, index)) ?? last?.rank ?? 0;
    if (last?.rank === rank) last.indexes.push(...last.spaces.splice(0), index);
    else pieces.push({ rank, indexes: [index], spaces: [] });
  }
  const followers = new Map(pieces.map((piece, at) => [piece, pieces[at + 1]]));
  // The spaces that PDFium saw between two objects hold only while those are still neighbours.
  return pieces
    .toSorted((a, b) => a.rank - b.rank)
    .flatMap((piece, at, sorted) =>
      followers.get(piece) === sorted[at + 1] ? [...piece.indexes, ...piece.spaces] : piece.indexes,
    );
}
