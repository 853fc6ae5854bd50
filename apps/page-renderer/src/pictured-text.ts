import type { Settings } from '@pagelake/config';
import type { Block, Box } from '@pagelake/document';
import { kindOf, messageOf } from '@pagelake/errors';
import type { PagePlace } from '@pagelake/events';
import type { OcrEngine, PageRequest, Reading } from '@pagelake/ocr';
import type { TextPicture } from '@pagelake/pdf';
import { sha256 } from '@pagelake/storage';
import { placePicture } from './place-picture.ts';

/** Under this, most of what was read are the marks of a drawing. A wrong figure is worse than a missing one. */
const MIN_CONFIDENCE = 0.75;

type Context = Pick<PageRequest, 'log' | 'signal' | 'draining'>;

/** Reads the pictures on pages that have a text layer. It uses the local engine alone, which it opens on first use. */
export class PictureReader {
  readonly #settings: Settings;
  #engine: Promise<OcrEngine> | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** The page's blocks with those of its pictures, and its `reason` with a note on each picture. */
  async read(
    place: PagePlace,
    page: { blocks: Block[]; pictures: TextPicture[] },
    context: Context,
  ): Promise<{ blocks: Block[]; reason: string }> {
    let { blocks } = page;
    const notes = new Set([place.reason]);
    const readings = await Promise.all(page.pictures.map((picture) => this.#readOne(place, picture, context)));
    for (const [index, { method, error, confidence, body }] of readings.entries()) {
      const box: Box = page.pictures[index]!.box;
      if (body && (confidence ?? 0) >= MIN_CONFIDENCE) {
        blocks = placePicture(blocks, body.blocks, box);
        notes.add(`text in a picture read by ${method}`);
      } else {
        notes.add(`text in a picture left out (${error ?? 'not legible'})`);
      }
    }
    return { blocks, reason: [...notes].join('; ') };
  }

  async close(): Promise<void> {
    await (await this.#engine?.catch(() => undefined))?.close();
  }

  async #readOne({ job, page_number }: PagePlace, { image }: TextPicture, context: Context): Promise<Reading> {
    const { log, signal, draining } = context;
    try {
      const engine = await (this.#engine ??= import('@pagelake/ocr').then((ocr) => ocr.openFreeEngine(this.#settings)));
      const request = {
        imageKey: sha256(image.bytes),
        loadImage: async () => Buffer.from(image.bytes),
        dpi: image.dpi,
      };
      return await engine.read({ ...request, job, pageNumber: page_number, log, signal, draining });
    } catch (error) {
      // Such as a language that is not installed, which a run with Claude has not needed so far.
      if (kindOf(error) !== 'usage') throw error;
      return { status: 'failed', method: 'none', error: messageOf(error) };
    }
  }
}
