import type { Settings } from '@pagelake/config';
import { metrics } from '@pagelake/telemetry';
import { modelOf, plainNameOf, providerNameOf, vertexRegion } from './models.ts';
import { expectedTokens, type Outline, type Tokens } from './request.ts';

/** US dollars per million tokens. */
export interface Price {
  input: number;
  output: number;
  /** A request with more input tokens than `over` costs `times` as much, input and output. */
  long?: { over: number; times: number };
}

/** Anthropic's list prices in December 2026. */
const LIST_PRICES: Record<string, Price> = {
  'claude-fable-5-1': { input: 10, output: 50 },
  'claude-fable-5': { input: 10, output: 50 },
  'claude-mythos-5-1': { input: 10, output: 50 },
  'claude-mythos-5': { input: 10, output: 50 },
  'claude-opus-5-5': { input: 4, output: 20 },
  'claude-opus-5': { input: 5, output: 25 },
  'claude-opus-4-8': { input: 5, output: 25 },
  'claude-opus-4-7': { input: 5, output: 25 },
  'claude-opus-4-6': { input: 5, output: 25 },
  'claude-opus-4-5': { input: 5, output: 25 },
  'claude-sonnet-5-5': { input: 2, output: 10 },
  'claude-sonnet-5': { input: 2, output: 10 },
  'claude-sonnet-4-6': { input: 3, output: 15 },
  'claude-sonnet-4-5': { input: 3, output: 15 },
  'claude-haiku-5-5': { input: 0.1, output: 0.5, long: { over: 100_000, times: 5 } },
  'claude-haiku-4-5': { input: 1, output: 5 },
};

/** What it adds to keep a request within one region. */
const REGIONAL = 1.1;
const BATCH = 0.5;

/** A name that a cloud derives from a model takes that model's price, unless `claude_prices` has the name itself. */
export function priceOf(settings: Settings, { batch = false } = {}): Price | null {
  const model = modelOf(settings);
  const own = new Map(Object.entries(settings.claude_prices));
  const plain = plainNameOf(model);
  const price: Price | undefined = own.get(model) ?? own.get(plain) ?? new Map(Object.entries(LIST_PRICES)).get(plain);
  if (!price) return null;
  const factor = (!own.has(model) && isRegional(settings) ? REGIONAL : 1) * (batch ? BATCH : 1);
  return { ...price, input: price.input * factor, output: price.output * factor };
}

function isRegional(settings: Settings): boolean {
  const provider = providerNameOf(settings);
  if (provider === 'bedrock') return !/(?:^|\/)global\./.test(modelOf(settings));
  if (provider === 'vertex') return vertexRegion() !== 'global';
  return provider === 'anthropic' && (settings.claude_inference_geo ?? 'global') !== 'global';
}

export function costOf({ inputTokens, outputTokens }: Tokens, { input, output, long }: Price): number {
  return ((inputTokens * input + outputTokens * output) * (long && inputTokens > long.over ? long.times : 1)) / 1e6;
}

/** What these requests are likely to cost. It needs no credentials. The cost is null for a model with no known price. */
export function estimate(
  settings: Settings,
  requests: Iterable<Outline>,
  options?: { batch: boolean },
): Tokens & { costUsd: number | null } {
  const price = priceOf(settings, options);
  const total = { inputTokens: 0, outputTokens: 0, costUsd: 0 };
  for (const request of requests) {
    const tokens = expectedTokens(request);
    total.inputTokens += tokens.inputTokens;
    total.outputTokens += tokens.outputTokens;
    total.costUsd += price ? costOf(tokens, price) : 0;
  }
  return { ...total, costUsd: price && Number(total.costUsd.toPrecision(12)) };
}

/** A run's tokens and cost are read from these metrics. */
export function countSpend(tokens: Tokens, price: Price | null): void {
  metrics.tokens.inc({ direction: 'input' }, tokens.inputTokens);
  metrics.tokens.inc({ direction: 'output' }, tokens.outputTokens);
  metrics.cost.inc(price ? costOf(tokens, price) : 0);
}
