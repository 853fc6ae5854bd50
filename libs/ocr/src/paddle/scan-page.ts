import { inkThreshold } from '../scan/ink.ts';
import { evenLighting } from '../scan/lighting.ts';
import { withLooks } from '../scan/looks.ts';
import { withMinusSigns } from '../scan/minus-signs.ts';
import { decodeRaster, rotate, type Raster } from '../scan/raster.ts';
import { liftRules } from '../scan/rules.ts';
import type { Scan, ScanImage } from '../scan/scan.ts';
import { isUnspaced } from '../scan/scripts.ts';
import { resolutionOf, surveyPage, type Turn } from '../scan/survey.ts';
import { detectRegions, type Region } from './detect.ts';
import type { Effort } from './models.ts';
import type { Networks } from './networks.ts';
import { confidenceOf, recognise, type Recognised } from './recognise.ts';
import { isEnglish } from './spelling.ts';
import { lineOf } from './words.ts';

/** Whatever the letters measure, a page is shown with about these many pixels: its other type may be smaller. */
const DETECTED_PIXELS = { least: 500_000, usual: 1_200_000, most: 16_000_000 };
const MAX_ENLARGEMENT = 2;
const USUAL_LETTER = 20;
/** Print that is the right way up scores above this. */
const LEGIBLE = 0.9;
/** How much better a turned sample must read, so that chance does not turn handwriting or a picture. */
const TURN_GAIN = 0.05;
const SAMPLE_LINES = 4;
/** The recogniser makes characters out of stains and pictures, and is this unsure of them. */
const NOISE = 0.5;
const LONE_SIGNS = 3;

/** Sets the page upright and level, finds its lines and reads them. */
export async function scanPage(image: ScanImage, networks: Networks): Promise<Scan> {
  const decoded = await decodeRaster(image.bytes);
  const given = await evenLighting(decoded.raster);
  const survey = surveyPage(given);
  const look = async (turn: number): Promise<{ raster: Raster; regions: Region[]; rotation: number }> => {
    const rotation = (turn % 360) - survey.tilt;
    const raster = await rotate(given, rotation);
    const regions = await detectRegions(
      raster,
      detectionScale(given, survey.letterSize, networks.effort),
      networks.detect,
    );
    return { raster, regions, rotation };
  };

  let page = await look(survey.turn);
  const further = survey.sure && !mostlySideways(page.regions) ? 0 : await turnOf(page.raster, page.regions, networks);
  if (further !== 0) page = await look(survey.turn + further);

  const { raster, regions, rotation } = page;
  const read = await readRegions(raster, regions, networks);
  const english = isEnglish(read);
  const lines = read.filter((line) => !isNoise(line, english)).flatMap((line) => lineOf(line, english) ?? []);
  const sheet = { raster, threshold: inkThreshold(raster), letterSize: survey.letterSize ?? USUAL_LETTER };
  return {
    lines: withMinusSigns(withLooks(lines, sheet), sheet),
    rules: (await liftRules(sheet)).rules,
    dpi: resolutionOf(image.dpi && image.dpi * decoded.scale, survey),
    width: raster.width,
    height: raster.height,
    rotation,
    given: { width: given.width, height: given.height },
  };
}

function isNoise(line: Recognised, english: boolean): boolean {
  const { characters } = line;
  // On an English page, a lone Chinese or Japanese sign is more often a dash, a star or a stain.
  const outOfPlace = english && characters.length <= LONE_SIGNS && characters.every(({ text }) => isUnspaced(text));
  return confidenceOf([line]) < (outOfPlace ? LEGIBLE : NOISE);
}

function detectionScale({ width, height }: Raster, letterSize: number | null, effort: Effort): number {
  const giving = (pixels: number): number => Math.sqrt(pixels / (width * height));
  const wanted = letterSize ? effort.letterPixels / letterSize : giving(DETECTED_PIXELS.usual);
  const least = Math.min(1, giving(DETECTED_PIXELS.least));
  return Math.min(Math.max(wanted, least), giving(DETECTED_PIXELS.most), MAX_ENLARGEMENT);
}

const isSideways = ({ angle }: Region): boolean => Math.abs(Math.sin(angle)) > Math.SQRT1_2;

const reversed = (region: Region): Region => ({ ...region, angle: region.angle + Math.PI });

function mostlySideways(regions: Region[]): boolean {
  return regions.reduce((lead, region) => lead + (isSideways(region) ? region.length : -region.length), 0) > 0;
}

/** The further turn that sets the page upright. The survey knows Latin letters only, so a trial reading decides. */
async function turnOf(raster: Raster, regions: Region[], networks: Networks): Promise<Turn> {
  const sideways = mostlySideways(regions);
  const sample = regions
    .filter((region) => isSideways(region) === sideways)
    .toSorted((a, b) => b.length - a.length)
    .slice(0, SAMPLE_LINES)
    .map((region) => (sideways && region.angle < 0 ? reversed(region) : region));
  const asItIs = confidenceOf(await recognise(raster, sample, networks));
  const other = confidenceOf(await recognise(raster, sample.map(reversed), networks));
  if (sideways) return Math.max(asItIs, other) < LEGIBLE ? 0 : other > asItIs ? 90 : 270;
  return other > asItIs + TURN_GAIN ? 180 : 0;
}

/** From top to bottom. A sideways line can run up or down, so it is read both ways. */
async function readRegions(raster: Raster, regions: Region[], networks: Networks): Promise<Recognised[]> {
  const read = await recognise(raster, regions, networks);
  const sideways = regions.filter(isSideways);
  const otherWay = await recognise(raster, sideways.map(reversed), networks);
  return read.map((line) => {
    const other = otherWay[sideways.indexOf(line.strip.region)];
    return other && confidenceOf([other]) > confidenceOf([line]) ? other : line;
  });
}
