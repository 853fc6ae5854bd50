import { type Folio, formatFolio, parseFolio } from '../text/folios.ts';

/** What one page shows that may be its number. */
export interface PageNumberClues {
  number: number;
  label?: string | null;
  /** A number that stands alone at the page's head or foot. */
  printed?: string | null;
  /** Numbers that count only if a page nearby agrees, such as those at the ends of a running header. */
  candidates?: readonly string[];
}

/** Plates, blank pages and chapter openings show no number, so agreement is sought this many pages away. */
const REACH = 4;

const keyOf = (folio: Folio, page: number): string => `${folio.series}|${folio.value - page}`;

function foliosOf(page: PageNumberClues): Folio[] {
  return [page.printed, ...(page.candidates ?? [])].flatMap((text) => (text && parseFolio(text)) || []);
}

/** For each page, the number on it that counts on in step with most pages nearby. */
function confirmedFolios(pages: readonly PageNumberClues[]): (Folio | null)[] {
  const folios = pages.map(foliosOf);
  const keys = pages.map((page, at) => new Set(folios[at]?.map((folio) => keyOf(folio, page.number))));
  return pages.map((page, at) => {
    const near = keys.slice(Math.max(0, at - REACH), at + REACH + 1);
    let best: Folio | null = null;
    let most = 1;
    for (const folio of folios[at] ?? []) {
      const votes = near.filter((set) => set.has(keyOf(folio, page.number))).length;
      if (votes > most) [best, most] = [folio, votes];
    }
    return best;
  });
}

interface Anchor {
  folio: Folio;
  page: number;
}

function countFrom({ folio, page }: Anchor, target: number): string | null {
  const value = folio.value + target - page;
  return value > 0 ? formatFolio({ series: folio.series, value }) : null;
}

function nearestAnchors(anchors: readonly (Anchor | null)[]): (Anchor | null)[] {
  let last: Anchor | null = null;
  return anchors.map((anchor) => (last = anchor ?? last));
}

/** The printed number of each page, in the order given: from the page, its label, or its neighbours. */
export function inferPageNumbers(pages: readonly PageNumberClues[]): (string | null)[] {
  const anchors = confirmedFolios(pages).map((folio, at) => folio && { folio, page: pages[at]?.number ?? 0 });
  const before = nearestAnchors(anchors);
  const after = nearestAnchors(anchors.toReversed()).reverse();
  // Many producers label every page with its position, whatever is printed on it.
  const labelsTell = pages.some((page) => page.label && page.label !== String(page.number));
  const nothingPrinted = pages.every((page, at) => !page.printed && !anchors[at]);

  return pages.map((page, at) => {
    const [previous, next] = [before[at], after[at]];
    if (anchors[at]) return formatFolio(anchors[at].folio);
    if (page.label && (labelsTell || nothingPrinted) && (/\d/.test(page.label) || parseFolio(page.label))) {
      return page.label;
    }
    if (previous && next && keyOf(previous.folio, previous.page) === keyOf(next.folio, next.page)) {
      return countFrom(previous, page.number);
    }
    if (page.printed) return page.printed;
    const opening = next?.page === page.number + 1 ? countFrom(next, page.number) : null;
    return opening ?? (!next && previous?.page === page.number - 1 ? countFrom(previous, page.number) : null);
  });
}
