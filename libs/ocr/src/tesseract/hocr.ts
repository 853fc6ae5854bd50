import type { Box } from '@pagelake/document';
import type { Line } from '../scan/scan.ts';
import type { Turn } from '../scan/survey.ts';

const ELEMENT = /<span class='(ocrx_word|ocr_(?:line|header|caption|textfloat))'([^<>]*)>(.*)/g;
const TITLE = / title=(['"])(.*?)\1/;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };
const ENTITY = new RegExp(`&(${Object.keys(ENTITIES).join('|')});`, 'g');

/** Reads Tesseract's hOCR, which unlike its TSV has baselines and type sizes. Each element starts a line of its own. */
export function parseHocr(hocr: string): Line[] {
  const lines: Line[] = [];
  for (const [, kind, attributes = '', content = ''] of hocr.matchAll(ELEMENT)) {
    const title = TITLE.exec(attributes)?.[2] ?? '';
    const property = (name: string): number[] =>
      new RegExp(`\\b${name} ([^;]+)`).exec(title)?.[1]?.split(' ').map(Number) ?? [];
    const box = property('bbox') as Box;
    if (box.length !== 4 || !box.every(Number.isFinite)) continue;
    if (kind === 'ocrx_word') {
      const text = content.replace(/<[^<>]*>/g, '').replace(ENTITY, (all, name) => ENTITIES[name] ?? all);
      const [confidence = 0] = property('x_wconf');
      if (text.trim()) lines.at(-1)?.words.push({ text: text.trim(), box, confidence: confidence / 100 });
      continue;
    }
    const [slope, offset = 0] = property('baseline');
    const [anticlockwise = 0] = property('textangle');
    lines.push({
      words: [],
      box,
      angle: ((360 - anticlockwise) % 360) as Turn,
      baseline: slope === undefined ? null : { y: box[3] + offset, slope },
      height: property('x_size')[0] || box[3] - box[1],
    });
  }
  return lines.filter((line) => line.words.length > 0);
}
