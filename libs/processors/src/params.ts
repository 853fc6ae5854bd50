import { closest } from 'fastest-levenshtein';
import * as z from 'zod';
// `z.core` would pull all of zod, with its translations, into the bundle that every run loads.
import { toDotPath } from 'zod/v4/core';
import type { ProcessorConfig } from './api.ts';

/** Throws an error that names each wrong key. */
export function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${toDotPath(path)}: ${message}`);
  throw new Error(`${problems.join('; ')}.`);
}

/** A built-in's `params`, with defaults filled in. An unknown key is an error that suggests the nearest one. */
export function paramsOf<Shape extends z.ZodRawShape>(
  config: ProcessorConfig,
  shape: Shape,
): z.output<z.ZodObject<Shape>> {
  const known = Object.keys(shape);
  const given = config.params ?? {};
  const misplaced = Object.keys(config).find((key) => known.includes(key) || /^param(?:eters?)?$/.test(key));
  if (misplaced) throw new Error(`"${misplaced}" is not read here. Its settings belong under "params".`);
  const unknown = typeof given === 'object' ? Object.keys(given).find((key) => !known.includes(key)) : undefined;
  if (unknown !== undefined) {
    const hint = `Did you mean "${closest(unknown, known)}"? It takes ${known.join(', ')}.`;
    throw new Error(`params has the unknown key "${unknown}". ${hint}`);
  }
  return parse(z.object({ params: z.object(shape) }), { params: given }).params;
}
