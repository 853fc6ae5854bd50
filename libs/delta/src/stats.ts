import type { Metadata } from './actions.ts';
import { KEY_PROPERTY } from './properties.ts';
import type { Column, ColumnType, Row } from './schema.ts';

/** Bounds on strings are cut to this length. It keeps a SHA-256 in hex whole. */
const BOUND_LENGTH = 64;

/** Below this code unit JavaScript's order is that of UTF-8, and adding one still gives a character. */
const UNSAFE_UNIT = /[\ud7ff-\uffff]/;

type Bounds = [min: unknown, max: unknown];

/**
 * The `stats` of an `add` action. `values[i]` are all the values of `columns[i]`. Of text columns only the key gets
 * bounds: the log outlives the rows, and must not quote a document that was redacted or forgotten.
 */
export function statsOf(columns: readonly Column[], values: readonly unknown[][], key?: string): string {
  const [minValues, maxValues, nullCount]: [Record<string, unknown>, Record<string, unknown>, Record<string, number>] =
    [{}, {}, {}];
  const numRecords = values[0]?.length ?? 0;
  for (const [index, { name, type }] of columns.entries()) {
    const present = (values[index] ?? []).filter((value) => value !== null);
    nullCount[name] = numRecords - present.length;
    const bounds = present.length > 0 && (type !== 'string' || name === key) ? boundsOf(type, present) : undefined;
    if (bounds) [minValues[name], maxValues[name]] = bounds;
  }
  return JSON.stringify({ numRecords, minValues, maxValues, nullCount });
}

/** Another writer's statistics without the bounds that may quote text. The same string where there are none. */
export function withoutText(stats: string, table: { metadata: Metadata; columns: readonly Column[] }): string {
  const key = table.metadata.configuration?.[KEY_PROPERTY];
  const mayQuote = ([name, bound]: [string, unknown]): boolean =>
    ['string', 'object'].includes(typeof bound) &&
    name !== key &&
    !table.columns.some((column) => column.name === name && column.type === 'timestamp');
  const parsed = parseStats(stats);
  const sides = ['minValues', 'maxValues'].map((side) => ({ side, bounds: Object.entries(parsed[side] ?? {}) }));
  if (!sides.some(({ bounds }) => bounds.some(mayQuote))) return stats;
  // A number beyond this has been rounded by parsing, and would no longer be a bound.
  const isRounded = (bound: unknown): boolean => typeof bound === 'number' && Math.abs(bound) > Number.MAX_SAFE_INTEGER;
  for (const { side, bounds } of sides) {
    parsed[side] = Object.fromEntries(bounds.filter((entry) => !mayQuote(entry) && !isRounded(entry[1])));
  }
  return JSON.stringify(parsed);
}

/** The statistics of a file that gets a deletion vector. They must count all its rows, and may quote no deleted one. */
export function widened(stats: string | undefined, numRecords: number): string {
  const { nullCount } = parseStats(stats);
  return JSON.stringify({ numRecords, nullCount, tightBounds: false });
}

/** Statistics are only a hint, so unreadable ones count as none. */
function parseStats(stats = '{}'): Row {
  try {
    return { ...(JSON.parse(stats) as Row) };
  } catch {
    return {};
  }
}

function boundsOf(type: ColumnType, values: unknown[]): Bounds | undefined {
  switch (type) {
    case 'string': {
      const [min, max] = extremes(values as string[]);
      return [safePrefix(min), upperBound(max)];
    }
    case 'timestamp':
      return extremes(values as number[]).map((time) => new Date(time).toISOString()) as Bounds;
    case 'boolean':
      return extremes(values as boolean[]);
    case 'integer':
    case 'long':
    case 'double':
      // JSON has neither NaN nor infinity.
      return values.every(Number.isFinite) ? extremes(values as number[]) : undefined;
    default:
      return undefined;
  }
}

function extremes<T>(values: readonly T[]): [T, T] {
  let [min, max] = [values[0] as T, values[0] as T];
  for (const value of values) {
    if (value < min) min = value;
    else if (value > max) max = value;
  }
  return [min, max];
}

function safePrefix(text: string): string {
  return text.slice(0, BOUND_LENGTH).split(UNSAFE_UNIT, 1).join('');
}

function upperBound(text: string): string {
  const prefix = safePrefix(text);
  if (prefix === text) return text;
  if (prefix === '') return '\u{10ffff}'.repeat(BOUND_LENGTH / 2);
  return prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1);
}
