import { z } from 'zod';
import { amount, choice, count, seconds, text, toggle } from '../kinds.ts';

export const ocrSettings = {
  engine: choice('tesseract', 'claude').default('tesseract'),
  ocr_concurrency: count().optional(),
  cache: toggle().default(true),
  cascade_confidence: amount(0, 1).optional(),

  lang: text().default('eng'),
  tesseract_runtime: choice('auto', 'native', 'wasm').default('auto'),
  tesseract_timeout_seconds: seconds(0.01).default(300),

  claude_model: text().default('claude-sonnet-5-5'),
  claude_prompt: text().optional(),
  claude_max_tokens: count().default(4096),
  claude_temperature: amount(0, 1).optional(),
  claude_effort: choice('low', 'medium', 'high', 'xhigh', 'max').optional(),
  claude_timeout_seconds: seconds(0.01).default(300),
  claude_requests_per_minute: amount(0.01).optional(),
  claude_tokens_per_minute: count().optional(),
  /** US dollars per million tokens, by model. */
  claude_prices: z.record(z.string(), z.strictObject({ input: amount(), output: amount() })).default({}),
  max_cost: amount().optional(),
  image_max_edge_pixels: count(200).default(1568),
};
