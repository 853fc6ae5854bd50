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

/** What a local engine read, in pixels of the straightened page. This is what the cache keeps. */
export interface Scan {
  lines: Line[];
  rules: Box[];
  dpi: number;
  width: number;
  height: number;
  /** Degrees clockwise by which the page was turned before it was read. */
  rotation: number;
  /** Its size before that. */
  given: { width: number; height: number };
}

/** The engine's confidence in each word, weighted by the word's length. Null where there is no word. */
export function meanConfidence(lines: Line[]): number | null {
  const words = lines.flatMap((line) => line.words);
  const length = words.reduce((sum, word) => sum + word.text.length, 0);
  return length ? words.reduce((sum, word) => sum + word.confidence * word.text.length, 0) / length : null;
}

export interface ScanImage {
  /** PNG or JPEG. */
  bytes: Buffer;
  dpi: number | null;
}

/** The box around all these words. */
export function enclosing(words: Word[]): Box {
  const edges = (side: number): number[] => words.map(({ box }) => box[side]!);
  return [Math.min(...edges(0)), Math.min(...edges(1)), Math.max(...edges(2)), Math.max(...edges(3))];
}
