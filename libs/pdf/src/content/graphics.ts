import type { Box } from '@pagelake/document';
import type { PageContent, Picture } from '../engine.ts';
import { isSwatch, type Swatch } from './legends.ts';
import { area, clipWith, intersect, mapBox, union, type Matrix } from './matrix.ts';
import { type Fill, PAPER, visibleEdges } from './shading.ts';
import type { Cover } from './unseen.ts';

/** A point of a path in the viewer's space, and how the pen gets there. */
export interface PathPoint {
  x: number;
  y: number;
  by: 'move' | 'line' | 'curve';
}

export interface Path {
  box: Box;
  segments: number;
  stroked: boolean;
  /** Filled with white or with nothing. */
  white: boolean;
  /** The fill as 0xRRGGBB, if it is one opaque colour. */
  colour?: number;
  /** Called only for paths that may be rules, as reading points is slow. */
  points(): PathPoint[];
  clip(): Box | null;
}

// All in points.
const RULE_THICKNESS = 3;
const RULE_LENGTH = 4;
/** The bar of a fraction in small print is as short as one digit. */
const FRACTION_BAR = { length: 3, thickness: 1 };
const LEVEL_TOLERANCE = 0.6;
const FIGURE_GAP = 6;
const FIGURE_SIDE = 20;
const LETTER_HEIGHT = 40;
const MARK_SIDE = [1.5, 9] as const;
/** More than this are the points of a plot. */
const MAX_MARKS = 300;
/** A path with more segments is a drawing, not a table's grid. */
const GRID_SEGMENTS = 2000;
/** A box with rounded corners has at most this much curve for its straight sides. */
const CORNER_SHARE = 0.25;
/** Even the plainest letters take more segments than a rectangle. */
const LETTER_SEGMENTS = 7;
/** More straight lines than a ruled but empty page has could be letters. */
const RULED_PAGE_PATHS = 200;
/** Bounds the work of clustering on maps and scatter plots. */
const MAX_CLUSTERS = 300;

/** Bounds the work of comparing fills. Any more count as rules, whatever their colour. */
const MAX_FILLS = 4000;

/** Sorts what a page draws into rules, figures and the evidence for routing. */
export class GraphicsCollector {
  readonly marks: Box[] = [];
  readonly swatches: Swatch[] = [];
  readonly pictures: Picture[] = [];
  readonly outlines: PageContent['outlines'] = [];
  readonly covers: Cover[] = [];
  drawn = false;
  /** Text operators met so far. The engine counts them. */
  textOperators = 0;
  /** Those of them that a picture over most of the page has covered. */
  coveredOperators = 0;
  readonly #page: Box;
  #clusters: Box[] = [];
  #paths = 0;
  readonly #strokes: Box[] = [];
  readonly #fills: Fill[] = [];

  constructor(width: number, height: number) {
    this.#page = [0, 0, width, height];
  }

  /** `matrix` places the unit square. */
  addPicture(matrix: Matrix, pixels: number, clip: Box | null = null): void {
    const placed = mapBox(matrix, 0, 0, 1, 1);
    const box = intersect(placed, (clip && intersect(clip, this.#page)) ?? this.#page);
    if (!box || area(box) === 0) return;
    this.drawn = true;
    this.#addCover(box);
    if (area(box) > area(this.#page) / 2) this.coveredOperators = this.textOperators;
    const squareInches = Math.abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]) / 72 ** 2;
    this.pictures.push({ box, pixels, dpi: Math.sqrt(pixels / squareInches) });
    // Old TeX drivers and some word processors draw rules as stretched images.
    if (isRule(box)) this.#strokes.push(box);
  }

  addPath(path: Path): void {
    const box = intersect(path.box, this.#page);
    if (box && !path.stroked && path.segments < LETTER_SEGMENTS && !isRule(box))
      this.#addCover(clipWith(path.clip(), box));
    const isFill = !!box && this.#addFill(path, box);
    // A white rectangle is a background that no reader sees.
    if (!box || (path.white && !path.stroked && path.segments < LETTER_SEGMENTS)) return;
    if (this.marks.length < MAX_MARKS && isMark(box)) this.marks.push(box);
    if (this.swatches.length < MAX_MARKS && path.colour !== undefined && isSwatch(box))
      this.swatches.push({ box, colour: path.colour });
    if (++this.#paths > RULED_PAGE_PATHS) this.drawn = true;
    if (isFill) return;
    if (path.segments < LETTER_SEGMENTS && isRule(box)) {
      this.#strokes.push(box);
      return;
    }
    const small = Math.max(box[2] - box[0], box[3] - box[1]) < FIGURE_SIDE;
    const mayBeRules = path.segments < (small ? LETTER_SEGMENTS : GRID_SEGMENTS);
    if (mayBeRules && this.#addEdges(path.points())) return;
    const lettersFit = box[3] - box[1] < LETTER_HEIGHT || path.segments > GRID_SEGMENTS / 10;
    if (!path.stroked && path.segments >= LETTER_SEGMENTS && lettersFit) {
      this.outlines.push({ box, segments: path.segments });
    }
    this.drawn = true;
    this.#addDrawing(box);
  }

  /** The drawn lines, and the edges of shading that show. */
  get rules(): Box[] {
    return [...this.#strokes, ...visibleEdges(this.#fills)];
  }

  figures(): Box[] {
    const large = (box: Box): boolean => Math.min(box[2] - box[0], box[3] - box[1]) >= FIGURE_SIDE;
    return [...this.pictures.map((picture) => picture.box), ...this.#clusters].filter(large);
  }

  /** Keeps a rectangle of one colour. Which of its edges show is known only when the whole page is painted. */
  #addFill(path: Path, box: Box): boolean {
    const { colour, stroked, segments } = path;
    if (colour === undefined || stroked || segments >= LETTER_SEGMENTS || this.#fills.length >= MAX_FILLS) return false;
    if (colour === PAPER && this.#fills.length === 0) return false;
    const thin = isRule(box);
    if (!thin && !isRectangle(path.points(), path.box)) return false;
    const shown = thin ? box : intersect(path.clip() ?? box, box);
    if (shown) this.#fills.push({ box: shown, colour, thin: isRule(shown) });
    return true;
  }

  #addCover(box: Box): void {
    if (this.textOperators > 0) this.covers.push({ box, after: this.textOperators });
  }

  #addEdges(points: PathPoint[]): boolean {
    const edges: Box[] = [];
    let straight = 0;
    let bent = 0;
    for (let index = 1; index < points.length; index++) {
      const from = points[index - 1]!;
      const to = points[index]!;
      if (to.by === 'move') continue;
      const across = Math.abs(to.x - from.x);
      const down = Math.abs(to.y - from.y);
      if (to.by === 'curve' || Math.min(across, down) > LEVEL_TOLERANCE) bent += across + down;
      else if (across + down >= RULE_LENGTH) {
        straight += across + down;
        edges.push([Math.min(from.x, to.x), Math.min(from.y, to.y), Math.max(from.x, to.x), Math.max(from.y, to.y)]);
      }
    }
    if (bent > CORNER_SHARE * straight) return false;
    for (const edge of edges) {
      const visible = intersect(edge, this.#page);
      if (visible) this.#strokes.push(visible);
    }
    return true;
  }

  #addDrawing(box: Box): void {
    const reach = this.#clusters.length < MAX_CLUSTERS ? FIGURE_GAP : FIGURE_GAP * 10;
    let merged = box;
    this.#clusters = this.#clusters.filter((other) => {
      const apart = Math.max(other[0] - box[2], box[0] - other[2], other[1] - box[3], box[1] - other[3]) > reach;
      if (!apart) merged = union(merged, other);
      return apart;
    });
    this.#clusters.push(merged);
  }
}

function isRule(box: Box): boolean {
  const width = box[2] - box[0];
  const height = box[3] - box[1];
  if (height <= FRACTION_BAR.thickness && width >= FRACTION_BAR.length) return true;
  return Math.min(width, height) <= RULE_THICKNESS && Math.max(width, height) >= RULE_LENGTH;
}

function isRectangle(points: readonly PathPoint[], [left, top, right, bottom]: Box): boolean {
  const isAt = ({ x, y }: PathPoint, cornerX: number, cornerY: number): boolean =>
    Math.max(Math.abs(x - cornerX), Math.abs(y - cornerY)) <= LEVEL_TOLERANCE;
  if (points.some(({ by }) => by === 'curve')) return false;
  return [left, right].every((x) => [top, bottom].every((y) => points.some((point) => isAt(point, x, y))));
}

/** Small and about square, like a list's bullet. */
function isMark(box: Box): boolean {
  const short = Math.min(box[2] - box[0], box[3] - box[1]);
  const long = Math.max(box[2] - box[0], box[3] - box[1]);
  return short >= MARK_SIDE[0] && long <= MARK_SIDE[1] && long <= 1.4 * short;
}
