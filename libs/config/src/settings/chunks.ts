import * as z from 'zod';
import { count, location } from '../kinds.ts';

/** What all-MiniLM-L6-v2 was made for, and a size that suits most other models. */
const DEFAULT_TOKENS = 256;
/** Below this, a model's markers and a table's header would leave no room for text. */
const FEWEST_TOKENS = 16;

const chunks = z
  .strictObject(
    {
      max_tokens: count(FEWEST_TOKENS).default(DEFAULT_TOKENS),
      overlap_tokens: count(0).optional(),
      embedding_model: location().optional(),
    },
    { error: ({ code }) => (code === 'invalid_type' ? 'must be a map, such as { max_tokens: 256 }' : undefined) },
  )
  .refine(({ max_tokens, overlap_tokens = 0 }) => overlap_tokens <= max_tokens / 2, {
    path: ['overlap_tokens'],
    error: 'must be at most half of max_tokens',
  })
  .transform((given) => ({ ...given, overlap_tokens: given.overlap_tokens ?? Math.floor(given.max_tokens / 8) }));

/** `true` takes the defaults and `false` turns chunks off. A variable's JSON is read, so that an error names the key. */
function fromShorthand(given: unknown): unknown {
  if (typeof given === 'string' && given.trimStart().startsWith('{')) {
    try {
      return JSON.parse(given);
    } catch {
      return given;
    }
  }
  const on = typeof given === 'boolean' ? given : z.stringbool().safeParse(given).data;
  return on === undefined ? given : on ? {} : undefined;
}

export const chunkSettings = { chunks: z.preprocess(fromShorthand, chunks.optional()).optional() };
