import type { Box } from '@pagelake/document';
import type { PageContent } from '../engine.ts';
import type { Zone } from './annotated.ts';
import { fieldRuns, type Field } from './fields.ts';
import { GraphicsCollector } from './graphics.ts';
import { markKeyed } from './legends.ts';
import { intersect } from './matrix.ts';
import { readShown } from './shown.ts';
import { WordCollector } from './words.ts';

/** What an engine fills as it walks a page. */
export class ContentCollector {
  readonly words: WordCollector;
  readonly graphics: GraphicsCollector;
  readonly fields: Field[] = [];
  readonly zones: Zone[] = [];
  /** The straight lines that annotations draw. They may cross text out, but rule no table. */
  readonly drawnLines: Box[] = [];
  readonly #width: number;
  readonly #height: number;

  constructor(width: number, height: number) {
    this.#width = width;
    this.#height = height;
    this.words = new WordCollector(width, height);
    this.graphics = new GraphicsCollector(width, height);
  }

  finish(): PageContent {
    const [width, height] = [this.#width, this.#height];
    const { rules, marks, pictures, outlines, drawn, covers, textOperators, coveredOperators } = this.graphics;
    const textUnderPicture = coveredOperators > textOperators / 2;
    const fields = this.fields.filter((field) => intersect(field.box, [0, 0, width, height]));
    fields.sort((a, b) => a.box[1] - b.box[1] || a.box[0] - b.box[0]);
    const around = { width, height, covers, lines: rules.concat(this.drawnLines), zones: this.zones };
    const { runs: shown, aside: unseen, strikes } = readShown(this.words.finish(), around);
    markKeyed(this.graphics.swatches, shown);
    const runs = shown.concat(fields.flatMap(fieldRuns));
    const geometry = {
      source: 'text_layer' as const,
      width,
      height,
      runs,
      rules: strikes.size > 0 ? rules.filter((rule) => !strikes.has(rule)) : rules,
      marks,
      figures: this.graphics.figures(),
    };
    return { geometry, unseen, glyphs: this.words.glyphs, pictures, outlines, textUnderPicture, drawn };
  }
}
