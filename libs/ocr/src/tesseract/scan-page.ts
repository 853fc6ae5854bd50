import type { Line, Scan } from '../scan/scan.ts';
import { parseHocr } from './hocr.ts';
import { inkThreshold } from '../scan/ink.ts';
import { evenLighting } from '../scan/lighting.ts';
import { withLooks } from '../scan/looks.ts';
import { withMinusSigns } from '../scan/minus-signs.ts';
import { invertPanels } from '../scan/panels.ts';
import { crop, decodeRaster, largestScale, resize, rotate, toPgm, type Raster } from '../scan/raster.ts';
import { liftRules } from '../scan/rules.ts';
import type { TesseractRuntime } from './runtime.ts';
import { secondLook } from './second-look.ts';
import { betterOfBoth, needsSecondReading, smoothed } from './second-reading.ts';
import { resolutionOf, surveyPage, type Survey, type Turn } from '../scan/survey.ts';

const SEGMENTATION = { page: 3, block: 6 };

/** Tesseract misreads smaller letters, and only takes longer over larger ones. In pixels. */
const LETTER_SIZE = { least: 12, most: 36, ideal: 20 };
/** Past the lower bound, the small print beside large type would be lost. */
const SCALE = { least: 0.5, most: 3 };
/** Clean print that is the right way up scores above the first. Print that is not stays under the second. */
const LEGIBLE = 0.7;
const DOUBTFUL = 0.6;
/** Handwriting and pictures score under this, and a second reading would not help. */
const ILLEGIBLE = 0.4;
/** How much better a turned sample must read, so that chance does not turn handwriting or a picture. */
const TURN_GAIN = 0.15;
/** How many letters it takes to leave a page as it came, and to turn it. */
const ENOUGH_LETTERS = { toLeave: 4, toTurn: 12 };

/** Sets the page upright and level, brings its letters to a size that suits Tesseract, and reads it. */
export async function scanPage(
  image: { bytes: Buffer; dpi: number | null },
  runtime: TesseractRuntime,
  signal: AbortSignal,
): Promise<Scan> {
  const decoded = await decodeRaster(image.bytes);
  const lit = await evenLighting(decoded.raster);
  const survey = surveyPage(lit);
  const scale = scaleFor(lit, survey);
  const dpi = scale * resolutionOf(image.dpi && image.dpi * decoded.scale, survey);
  const given = await resize(lit, scale);
  const { tilt } = survey;

  const recognize = async (raster: Raster, segmentation: number): Promise<Line[]> => {
    const credibleDpi = Math.round(Math.min(2400, Math.max(70, dpi)));
    return parseHocr(await runtime.recognize(toPgm(raster), { dpi: credibleDpi, segmentation, signal }));
  };
  const readPage = async (turn: Turn): Promise<Scan> => {
    const raster = await rotate(given, turn - tilt);
    const { lines, rules } = await readLevelPage(raster, survey.letterSize && survey.letterSize * scale, recognize);
    const { width, height } = raster;
    return {
      lines,
      rules,
      dpi,
      width,
      height,
      rotation: turn - tilt,
      given: { width: given.width, height: given.height },
    };
  };
  const trySample = async (turn: Turn): Promise<number> => {
    const sample = await resize(await crop(lit, survey.sample), scale);
    return legibility(await recognize(await rotate(sample, turn - tilt), SEGMENTATION.block));
  };

  if (survey.turn !== 0) return readPage(await bestTurn(survey.turn, trySample));
  const upright = await readPage(0);
  const nothingToRead = upright.lines.length === 0 && !survey.letterSize;
  if (survey.sure || nothingToRead || legibility(upright.lines, ENOUGH_LETTERS.toLeave) >= DOUBTFUL) return upright;
  const turn = await bestTurn(0, trySample);
  if (turn === 0) return upright;
  const turned = await readPage(turn);
  return legibility(turned.lines) > legibility(upright.lines) ? turned : upright;
}

async function readLevelPage(
  page: Raster,
  letterSize: number | null,
  recognize: (raster: Raster, segmentation: number) => Promise<Line[]>,
): Promise<Pick<Scan, 'lines' | 'rules'>> {
  const measures = { threshold: inkThreshold(page), letterSize: letterSize ?? LETTER_SIZE.ideal };
  const panels = await invertPanels({ raster: page, ...measures });
  const { rules, raster } = await liftRules({ raster: panels.raster, ...measures });
  const sheet = { raster, ...measures };
  let first = await recognize(raster, SEGMENTATION.page);
  if (needsSecondReading(first) && legibility(first) >= ILLEGIBLE) {
    first = betterOfBoth(first, await recognize(await smoothed(sheet, first), SEGMENTATION.block));
  }
  const lines = await secondLook(first, sheet, (strips) => recognize(strips, SEGMENTATION.block));
  return { lines: withMinusSigns(withLooks(lines, sheet), sheet), rules: [...rules, ...panels.edges] };
}

/** Confidence, less where there are too few letters to trust it. Lines that Tesseract read sideways count for nothing. */
function legibility(lines: Line[], enough = ENOUGH_LETTERS.toTurn): number {
  let [letters, sure] = [0, 0];
  for (const { words, angle } of lines) {
    for (const { text, confidence } of words) {
      letters += text.length;
      if (angle === 0) sure += text.length * confidence;
    }
  }
  return sure / Math.max(letters, enough);
}

/** The survey knows Latin letters only, so Tesseract has the last word. It tries the likeliest turn first. */
async function bestTurn(likeliest: Turn, trySample: (turn: Turn) => Promise<number>): Promise<Turn> {
  let best = { turn: likeliest, score: -1 };
  for (const step of [0, 180, 90, 270]) {
    const turn = ((likeliest + step) % 360) as Turn;
    const confidence = await trySample(turn);
    if (confidence >= LEGIBLE) return turn;
    const score = confidence + (turn === 0 ? TURN_GAIN : 0);
    if (score > best.score) best = { turn, score };
  }
  return best.turn;
}

function scaleFor(raster: Raster, { letterSize }: Survey): number {
  if (!letterSize || (letterSize >= LETTER_SIZE.least && letterSize <= LETTER_SIZE.most)) return 1;
  const target = letterSize > LETTER_SIZE.most ? LETTER_SIZE.most : LETTER_SIZE.ideal;
  return Math.min(Math.max(target / letterSize, SCALE.least), SCALE.most, largestScale(raster));
}
