import type { Settings } from '@pagelake/config';
import { codeOf, kindOf } from '@pagelake/errors';
import { failureOf } from '@pagelake/events';
import { blocksFromMarkdown } from '@pagelake/layout';
import type { Cached, PageCache } from '../cache.ts';
import type { OcrEngine, PageRequest, Reading } from '../engine.ts';
import { Caller, type PaidReply } from './caller.ts';
import { fitImage, type ClaudeImage } from './image.ts';
import { DEFAULT_PROMPT, INSTRUCTION } from './prompt.ts';
import { hostOf, routeOf } from './route.ts';
import { judge, type Verdict } from './verdict.ts';

/** Only the tokens used are paid for, so one large step is cheaper than several small ones. */
const MORE_ROOM = 4;
/** Every current model can write this much. */
const MOST_ROOM = 64_000;

export function createClaudeEngine(settings: Settings, cache: PageCache): OcrEngine {
  const route = routeOf(settings);
  const caller = new Caller(route, settings);
  const room = settings.claude_max_tokens;
  const moreRoom = Math.min(room * MORE_ROOM, MOST_ROOM);
  const parameters = {
    engine: 'claude',
    model: route.model,
    prompt: [settings.claude_prompt ?? DEFAULT_PROMPT, INSTRUCTION],
    temperature: settings.claude_temperature,
    effort: settings.claude_effort,
    maxEdge: settings.image_max_edge_pixels,
  };

  async function read(page: PageRequest): Promise<Reading> {
    let image: ClaudeImage | undefined;
    const replies: Cached<PaidReply>[] = [];

    // Each call is cached by itself, so that a stop between the two loses neither.
    async function transcribe(maxTokens: number): Promise<Verdict> {
      const reply = await cache.through(page, { ...parameters, maxTokens }, async () => {
        image ??= await fitImage(await page.loadImage(), settings.image_max_edge_pixels);
        const value = await caller.ask(page, image, maxTokens);
        const { status, needsRoom } = judge(value);
        return { value, lasting: status === 'success' || (needsRoom && maxTokens < moreRoom) };
      });
      replies.push(reply);
      return judge(reply.value);
    }

    let verdict: Verdict | undefined;
    try {
      verdict = await transcribe(room);
      if (verdict.needsRoom && moreRoom > room) {
        const second = await transcribe(moreRoom);
        verdict = second.status === 'failed' ? { ...verdict, error: second.error } : second;
      }
    } catch (error) {
      const roomRefused = verdict && codeOf(error) === 'claude_max_tokens_refused';
      if (kindOf(error) !== 'input' && !roomRefused) throw error;
      if (!verdict) return { status: 'failed', method: 'claude', model: route.model, ...failureOf(error) };
    }
    const { status, error, markdown } = verdict;
    const body = status === 'failed' ? null : { blocks: blocksFromMarkdown(markdown), text: null };
    return { status, error, body, method: 'claude', model: route.model, ...spendOf(replies) };
  }

  return {
    read,
    describe: async () => `${route.model} at ${hostOf(route)} (credentials are set, and not tried)`,
    close: async () => undefined,
  };
}

/** A page shows what was paid for it, in whichever pass, and nothing of what was paid for its duplicate. */
function spendOf(
  replies: Cached<PaidReply>[],
): Pick<Reading, 'input_tokens' | 'output_tokens' | 'cost_usd' | 'reused'> {
  const own = replies.filter(({ paidBy }) => paidBy !== 'other_page').map(({ value }) => value);
  const total = (part: (reply: PaidReply) => number): number => own.reduce((sum, reply) => sum + part(reply), 0);
  return {
    input_tokens: total((reply) => reply.inputTokens),
    output_tokens: total((reply) => reply.outputTokens),
    cost_usd: own.some((reply) => reply.costUsd === null) ? null : total((reply) => reply.costUsd ?? 0),
    reused: replies.every(({ paidBy }) => paidBy !== 'this_pass'),
  };
}
