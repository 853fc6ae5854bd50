import { homedir } from 'node:os';
import * as z from 'zod';

// Flags and variables are always text, and people quote numbers in YAML, so each kind also takes its text form.

const numeric = (value: unknown): unknown => (typeof value === 'string' && value.trim() !== '' ? Number(value) : value);

export const count = (least = 1): z.ZodType<number> =>
  z.preprocess(numeric, z.int('must be a whole number').min(least, `must be at least ${least}`));

export const amount = (least = 0, most = Infinity): z.ZodType<number> =>
  z.preprocess(
    numeric,
    z.number('must be a number').min(least, `must be at least ${least}`).max(most, `must be at most ${most}`),
  );

/** A timer set any longer, about 24 days, fires at once. People write far more to mean "no limit". */
const LONGEST_TIMER_SECONDS = 2_000_000;

export const seconds = (least = 0): z.ZodType<number> =>
  amount(least).transform((value) => Math.min(value, LONGEST_TIMER_SECONDS));

export const text = (): z.ZodType<string> =>
  z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string('must be text'));

/** A path or a URI. No shell has seen it, so `~/` is expanded here. */
export const location = (): z.ZodType<string> =>
  text()
    .refine((path) => !/[\t\n\r]/.test(path), 'holds a tab or a line break (write backslashes in single quotes)')
    .transform((path) => path.replace(/^~(?=[\\/]|$)/, homedir));

export const codePage = (): z.ZodType<string> =>
  text().refine((label) => {
    try {
      return !new TextDecoder(label).encoding.startsWith('utf');
    } catch {
      return false;
    }
  }, 'must name a code page, such as gbk, shift_jis or windows-1251 (UTF-8 and UTF-16 need no setting)');

export const toggle = (): z.ZodType<boolean> =>
  z.union([z.boolean(), z.stringbool(), z.literal([0, 1]).transform(Boolean)], 'must be true or false');

/** A list, or one string with commas between the items. Commas inside a glob's braces do not split. */
export const list = (): z.ZodType<string[]> =>
  z.preprocess(
    (value) =>
      typeof value === 'string'
        ? value
            .split(/,(?![^{]*\})/)
            .map((item) => item.trim())
            .filter(Boolean)
        : value,
    z.array(text(), 'must be a list'),
  );

/** One of these lower-case options, given in any letter case. */
export const choice = <const T extends readonly [string, ...string[]]>(...options: T): z.ZodType<T[number]> =>
  z.preprocess(
    (value) => (typeof value === 'string' ? value.toLowerCase() : value),
    z.enum(options, `must be one of ${options.join(', ')}`),
  );

/** A list of some of these options. */
export const choices = <const T extends readonly [string, ...string[]]>(...options: T): z.ZodType<T[number][]> =>
  list()
    .transform((items) => items.map((item) => item.toLowerCase()))
    .refine((items) => items.every((item) => options.includes(item)), `must be one or more of ${options.join(', ')}`);
