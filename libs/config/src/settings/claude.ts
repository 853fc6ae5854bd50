import * as z from 'zod';
import { amount, choice, count, seconds, text, toggle } from '../kinds.ts';

const name = (): z.ZodType<string> =>
  text().refine((value) => /^\w[\w.-]*$/.test(value), 'may hold only letters, digits, dots, dashes and underscores');

export const claudeSettings = {
  claude_provider: choice('anthropic', 'databricks', 'bedrock', 'vertex').optional(),
  claude_workspace_id: name().optional(),
  claude_inference_geo: name().optional(),
  claude_databricks_path: text().optional(),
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
  claude_shared_limits: name().optional(),

  claude_batch: toggle().default(false),
  claude_batch_pages: count().default(10_000),
  claude_batch_poll_seconds: seconds(0.01).default(30),
};
