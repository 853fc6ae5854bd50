import type { Box } from '@pagelake/document';
import type { Turn } from './survey.ts';

export interface Word {
  text: string;
  /** The ink, in pixels. */
  box: Box;
  /** From 0 to 1. */
  confidence: number;
  /** The width of its strokes in pixels, once measured. */
  stroke?: number;
}

export interface Line {
  words: Word[];
  box: Box;
  /** How far the line is turned clockwise. */
  angle: Turn;
  /** The baseline's height at the line's left end, and its slope. Null for a turned line. */
  baseline: { y: number; slope: number } | null;
  /** From the top of the ascenders to the foot of the descenders, in pixels, whether or not the line has any. */
  height: number;
}

const ELEMENT = /<span class='(ocrx_word|ocr_(?:line|header|caption|textfloat))'[^>]*? title=(['"])(.*?)\2[^>]*>(.*)/g;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'" };

/** Reads Tesseract's hOCR, which unlike its TSV has baselines and type sizes. Each element starts a line of its own. */
export function parseHocr(hocr: string): Line[] {
  const lines: Line[] = [];
  for (const [, kind, , title = '', content = ''] of hocr.matchAll(ELEMENT)) {
    const property = (name: string): number[] =>
      new RegExp(`\\b${name} ([^;]+)`).exec(title)?.[1]?.split(' ').map(Number) ?? [];
    const box = property('bbox') as Box;
    if (kind === 'ocrx_word') {
      const text = content.replace(/<[^>]*>/g, '').replace(/&(#39|\w+);/g, (all, name) => ENTITIES[name] ?? all);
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

/** Tesseract's confidence in each word, weighted by the word's length. Null where there is no word. */
export function meanConfidence(lines: Line[]): number | null {
  const words = lines.flatMap((line) => line.words);
  const length = words.reduce((sum, word) => sum + word.text.length, 0);
  return length ? words.reduce((sum, word) => sum + word.confidence * word.text.length, 0) / length : null;
}
