import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { count, toggle } from '@pagelake/config/kinds';
import { messageOf } from '@pagelake/errors';
import { planOf, type Plan } from '@pagelake/fields/plan';
import * as z from 'zod';
import type { Processor, ProcessorConfig, Row } from '../api.ts';
import { paramsOf } from '../params.ts';

/** Some 30,000 tokens of English, and within every model's context in any script. */
const PART_CHARACTERS = 100_000;

/**
 * Only makes the plan. section-parser carries it out on the main thread, after all processors: there it shares the OCR
 * stage's client, sees only redacted text, and keeps no processor's thread waiting.
 */
export class FieldExtractor implements Processor {
  readonly #config: ProcessorConfig;

  constructor(config: ProcessorConfig, docColumn: string) {
    if (docColumn !== 'value') throw new Error('it reads sections, so it belongs in phase_2.');
    this.#config = config;
  }

  async plan(baseDir: string): Promise<Plan> {
    const { schema, ...options } = paramsOf(this.#config, {
      table: z
        .string('must name the table to fill')
        .regex(
          /^(?!pdf(?:_|$))[a-z][a-z\d_]*$/,
          'must be lower-case letters, digits and underscores, and not start with pdf_',
        ),
      schema: z.union([z.string(), z.looseObject({})], 'must be a JSON Schema, or the path of a file that holds one'),
      instructions: z.string().optional(),
      part_characters: count(2000).default(PART_CHARACTERS),
      keep_unverified: toggle().default(true),
    });
    return planOf(typeof schema === 'string' ? await schemaIn(resolve(baseDir, schema)) : schema, options);
  }

  process(rows: Row[]): Row[] {
    return rows;
  }
}

/** JSON is YAML too. Editors on Windows may save either as UTF-16. */
async function schemaIn(path: string): Promise<unknown> {
  try {
    const [{ parse }, { decodeText }] = await Promise.all([import('yaml'), import('@pagelake/encoding')]);
    return parse(decodeText(await readFile(path)));
  } catch (error) {
    throw new Error(`params.schema: ${path} cannot be read: ${messageOf(error)}`, { cause: error });
  }
}
