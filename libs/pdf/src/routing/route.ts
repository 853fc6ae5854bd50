import type { Box, PageGeometry, TextRun } from '@pagelake/document';
import { area } from '../content/matrix.ts';
import type { PageContent } from '../engine.ts';
import { garbling, isPoorOcr } from './legibility.ts';

export interface Verdict {
  /** `doubtful` pages are settled by a look at their pictures. */
  route: 'text_layer' | 'blank' | 'ocr' | 'doubtful';
  reason: string;
  /** The page's text is not even worth keeping when OCR is off. */
  garbled?: boolean;
}

// Shares of the page's area under pictures.
const MOSTLY_PICTURE = 0.5;
const SCAN = 0.85;
/** The share of the width or height, at each edge, where stamps and page numbers go. */
const MARGIN = 0.1;
// With this many characters of body text, the text is the content and the picture its backdrop. Slides say less.
const BODY_OF_PAGE = 400;
const BODY_OF_SLIDE = 100;
/** Path segments in the outline of an average letter. */
const SEGMENTS_A_LETTER = 20;
/** Beside real text, fewer outlined letters than this are a logo or the labels of a chart. */
const OUTLINED_LETTERS = 200;

export const SOUND: Verdict = { route: 'text_layer', reason: 'sound text layer' };

/** Decides from a page's content alone, without rendering it, how it is best read. */
export function routeOf(content: PageContent): Verdict {
  const { geometry, glyphs, pictures, outlines } = content;
  const garbled = garbling(content);
  if (garbled) return { route: 'ocr', reason: garbled, garbled: true };
  const outlined = outlines.reduce((sum, outline) => sum + outline.segments, 0) / SEGMENTS_A_LETTER;
  if (geometry.runs.length === 0) {
    if (pictures.length === 0 && outlined >= 1) return { route: 'ocr', reason: 'text drawn as outlines' };
    return content.drawn ? { route: 'ocr', reason: 'no text layer' } : { route: 'blank', reason: 'empty page' };
  }

  const cover = pictureCover(content);
  if (cover < MOSTLY_PICTURE && outlined < OUTLINED_LETTERS) return SOUND;
  const earlierOcr = glyphs.invisible > glyphs.total / 2 || (cover >= SCAN && content.textUnderPicture);
  if (earlierOcr && isPoorOcr(geometry.runs)) return { route: 'ocr', reason: 'poor earlier OCR' };

  const body = bodyCharacters(geometry);
  if (body >= (geometry.width > geometry.height ? BODY_OF_SLIDE : BODY_OF_PAGE)) return SOUND;
  if (cover < MOSTLY_PICTURE) return { route: 'doubtful', reason: 'text drawn as outlines' };
  if (cover >= SCAN && body === 0 && !earlierOcr)
    return { route: 'ocr', reason: 'a scan under a stamp or page number' };
  return { route: 'doubtful', reason: 'most of the text is in a picture' };
}

/** A picture with fewer letters than this is an illustration with labels, or a template with a slogan. */
const PICTURED_LETTERS = 60;

/** Settles a doubtful page, given how many letters it shows that its text layer lacks. */
export function isMostlyPictured(content: PageContent, letters: number): boolean {
  return letters > Math.max(PICTURED_LETTERS, 2 * bodyCharacters(content.geometry));
}

function bodyCharacters({ runs, width, height }: PageGeometry): number {
  const inBody = ({ box, tag }: TextRun): boolean => {
    const x = (box[0] + box[2]) / 2 / width;
    const y = (box[1] + box[3]) / 2 / height;
    return tag?.role !== 'Artifact' && Math.min(x, 1 - x, y, 1 - y) > MARGIN;
  };
  return runs.filter(inBody).reduce((sum, run) => sum + run.text.length, 0);
}

const GRID = 24;

/** Measured on a grid, since scans come in strips and in layers that overlap. */
function pictureCover({ pictures, geometry: { width, height } }: PageContent): number {
  const boxes: Box[] = pictures.map((picture) => picture.box);
  const upperBound = boxes.reduce((sum, box) => sum + area(box), 0) / (width * height);
  if (boxes.length === 1 || upperBound < MOSTLY_PICTURE) return upperBound;
  let covered = 0;
  for (let cell = 0; cell < GRID * GRID; cell++) {
    const x = (((cell % GRID) + 0.5) * width) / GRID;
    const y = ((Math.floor(cell / GRID) + 0.5) * height) / GRID;
    if (boxes.some((box) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3])) covered++;
  }
  return covered / GRID ** 2;
}
