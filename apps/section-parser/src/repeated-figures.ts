import type { PageFigure } from '@pagelake/pdf';

export interface Figure extends PageFigure {
  page: number;
}

/** In fractions of the page: copies of one picture differ in size by less. */
const SAME_SIZE = 0.005;
/** In grey levels: two renderings of one picture differ by less in every pixel of their thumbnails. */
const SAME_GREY = 40;
/** In grey levels. A thumbnail that varies by less shows a plain tint, or nothing. */
const FLAT = 4;
/** Bounds the work on catalogues. A logo comes early, or is among the latest pictures. */
const MOST_COMPARED = 200;

function looksSame({ box: a, look }: Figure, { box: b, look: other }: Figure): boolean {
  return (
    Math.abs(a[2] - a[0] - (b[2] - b[0])) < SAME_SIZE &&
    Math.abs(a[3] - a[1] - (b[3] - b[1])) < SAME_SIZE &&
    look.every((grey, at) => Math.abs(grey - other[at]!) < SAME_GREY) &&
    look.reduce((sum, grey, at) => sum + Math.abs(grey - other[at]!), 0) < FLAT * look.length
  );
}

/** Leaves out plain tints, and what looks the same on several pages, as logos and ornaments do. A caption keeps a figure. */
export function withoutRepeated(figures: readonly Figure[]): Figure[] {
  const groups: Figure[][] = [];
  const bare = figures.filter(({ caption }) => !caption);
  for (const figure of bare) {
    const compared =
      groups.length > 2 * MOST_COMPARED ? [...groups.slice(0, MOST_COMPARED), ...groups.slice(-MOST_COMPARED)] : groups;
    const group = compared.find(([first]) => looksSame(first!, figure));
    if (group) group.push(figure);
    else groups.push([figure]);
  }
  const repeated = new Set(groups.filter((group) => group.some(({ page }) => page !== group[0]!.page)).flat());
  const isFlat = ({ look }: Figure): boolean => Math.max(...look) - Math.min(...look) < FLAT;
  return figures.filter((figure) => figure.caption || !(repeated.has(figure) || isFlat(figure)));
}
