import type { Block, Box } from '@pagelake/document';
import { messageOf, PagelakeError } from '@pagelake/errors';
import { doubtsOf, type Doubt } from '@pagelake/layout';
import type { OpenPage, Raster } from './engine.ts';
import { tooManyPixels, xfaForm } from './failures.ts';
import { needsRendering } from './identify.ts';
import { layoutTextLayer } from './layout-text-layer.ts';
import type { OpenFile } from './open-file.ts';
import { encodeForOcr, encodePreview, toGrey, withRasters } from './raster.ts';
import type { HardPage, PageOutcome, ReadOptions } from './reader.ts';
import { sizeForOcr, sizeWithin, type RenderSize } from './render-size.ts';
import { countLetters, isBlank } from './routing/ink.ts';
import { isMostlyPictured, routeOf, SOUND, type Verdict } from './routing/route.ts';
import type { ReaderSettings } from './settings.ts';
import { textPicturesOf } from './text-pictures.ts';

/** About 100 dpi on an ordinary page: enough to tell letters from pictures. */
const GLANCE_PIXELS = 1200;
const IN_DOUBT = 'the layout is in doubt';

/** Routes one page, and gives its blocks or its image. */
export async function readPage(
  file: OpenFile,
  number: number,
  options: ReadOptions,
  settings: ReaderSettings,
): Promise<PageOutcome> {
  const started = performance.now();
  const stated = (await file.document()).statedPages?.[number - 1];
  if (stated) {
    const { kind, blocks } = stated;
    const common = { number, label: null, durationMs: performance.now() - started };
    return blocks.length > 0
      ? { ...common, route: 'text_layer', reason: kind, blocks }
      : { ...common, route: 'blank', reason: `${kind} without text` };
  }
  const outcome = await file.withPage(number, async (page): Promise<PageOutcome> => {
    const { geometry } = page.content;
    const verdict = await decide(page, options, settings);
    const common = { number, label: page.label, reason: verdict.reason, durationMs: 0 };
    if (verdict.route === 'blank') {
      if ((await file.document()).pages === 1 && needsRendering(file.bytes)) throw xfaForm();
      return { ...common, route: 'blank' };
    }
    if (verdict.route === 'text_layer') {
      const pictures = options.images ? await textPicturesOf(page, settings) : [];
      const blocks = layoutTextLayer(page.content);
      const doubt = await doubtOn(page, blocks, options, settings);
      return { ...common, route: 'text_layer', blocks, ...(pictures.length > 0 && { pictures }), ...doubt };
    }

    const hasText = geometry.runs.length > 0;
    const forOcr = { ...common, route: 'ocr' as const, width: geometry.width, height: geometry.height };
    if (hasText && !options.images) {
      return { ...forOcr, image: null, blocks: verdict.garbled ? [] : layoutTextLayer(page.content) };
    }
    const size = sizeForOcr(page, settings);
    return withRasters(await render(page, size, settings), async (raster, grey): Promise<PageOutcome> => {
      if (!hasText && isBlank(grey)) return { ...common, route: 'blank', reason: 'blank image' };
      const image = options.images ? { bytes: await encodeForOcr(raster, grey), dpi: size.dpi } : null;
      return { ...forOcr, image, blocks: [] };
    });
  });
  return { ...outcome, durationMs: performance.now() - started };
}

/** The doubts about a text layer's layout and, with `--ocr hard`, the page's image. */
async function doubtOn(
  page: OpenPage,
  blocks: Block[],
  options: ReadOptions,
  settings: ReaderSettings,
): Promise<{ doubts?: Doubt[]; hard?: HardPage; reason?: string }> {
  const { geometry, outlines, pictures } = page.content;
  const doubts = doubtsOf(blocks, { ...geometry, outlines: outlines.map(({ box }) => box) });
  if (doubts.length === 0) return {};
  if (options.ocr !== 'hard') return { doubts };
  const hasPictures = geometry.figures.length + pictures.length + outlines.length > 0;
  const hard: HardPage = { image: null, width: geometry.width, height: geometry.height, hasPictures };
  try {
    if (options.images) {
      const size = sizeForOcr(page, settings);
      hard.image = { bytes: await withRasters(await render(page, size, settings), encodeForOcr), dpi: size.dpi };
    }
    return { doubts, hard, reason: IN_DOUBT };
  } catch (error) {
    if (!(error instanceof PagelakeError)) throw error;
    return { doubts, reason: `${IN_DOUBT}; text layer kept: ${messageOf(error)}` };
  }
}

export function previewPage(
  file: OpenFile,
  number: number,
  edge: number,
  settings: ReaderSettings,
): Promise<Uint8Array> {
  const longSide = Math.min(edge, Math.sqrt(settings.max_render_megapixels * 1e6));
  return file.withPage(number, async (page) => encodePreview(await render(page, sizeWithin(page, longSide), settings)));
}

async function decide(page: OpenPage, options: ReadOptions, settings: ReaderSettings): Promise<Verdict> {
  const { content } = page;
  if (page.native) return { route: 'ocr', reason: 'image file' };
  const verdict = routeOf(content);
  if (verdict.route === 'ocr' || verdict.route === 'blank') return verdict;
  if (options.ocr === 'always') return { route: 'ocr', reason: 'OCR was asked for' };
  if (verdict.route === 'text_layer') return verdict;

  const glance = toGrey(await render(page, sizeWithin(page, GLANCE_PIXELS), settings));
  const scale = glance.width / content.geometry.width;
  const known = content.geometry.runs.map((run) => run.box.map((edge) => edge * scale) as Box);
  return isMostlyPictured(content, countLetters(glance, known)) ? { ...verdict, route: 'ocr' } : SOUND;
}

export async function render(page: OpenPage, size: Omit<RenderSize, 'dpi'>, settings: ReaderSettings): Promise<Raster> {
  const limit = settings.max_image_megapixels;
  const tooLarge = page.content.pictures.find((picture) => picture.pixels > limit * 1e6);
  if (tooLarge) throw tooManyPixels(tooLarge.pixels, limit);
  return page.render(size.width, size.height);
}
