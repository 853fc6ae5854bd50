import { openClaude, type Image, type PaidReply, type Request } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { codeOf, kindOf } from '@pagelake/errors';
import { failureOf } from '@pagelake/events';
import { blocksFromMarkdown } from '@pagelake/layout';
import type { Cached, PageCache } from '../cache.ts';
import type { OcrEngine, PageRequest, Reading } from '../engine.ts';
import { BatchedPages } from './batched-pages.ts';
import { fitImage } from './image.ts';
import { DEFAULT_PROMPT, INSTRUCTION } from './prompt.ts';
import { askerFor, firstRoomOf, requestFor } from './request.ts';
import { isLasting, judge, type Verdict } from './verdict.ts';

/** Only the tokens used are paid for, so one large step is cheaper than several small ones. */
const MORE_ROOM = 4;
/** Every current model can write this much. */
const MOST_ROOM = 64_000;

export async function createClaudeEngine(settings: Settings, cache: PageCache): Promise<OcrEngine> {
  const claude = await openClaude(settings);
  const { model, host, maxImageBytes } = claude.provider;
  const batches = new BatchedPages(claude, cache, settings);
  const room = settings.claude_max_tokens;
  const moreRoom = Math.min(room * MORE_ROOM, MOST_ROOM);
  // The cache's key is made of what the user set, not of the defaults that are sent, so that a new default finds the
  // replies that an earlier release paid for. For the same reason a model keeps its old name on Databricks.
  const chosen = {
    engine: 'claude',
    model: model.replace(/^system\.ai\.(?:databricks-)?/, 'databricks-'),
    prompt: [settings.claude_prompt ?? DEFAULT_PROMPT, INSTRUCTION],
    temperature: settings.claude_temperature,
    effort: settings.claude_effort,
    maxEdge: settings.image_max_edge_pixels,
  };

  const imageOf = async (page: PageRequest): Promise<Image> =>
    fitImage(await page.loadImage(), settings.image_max_edge_pixels, maxImageBytes);

  async function read(page: PageRequest): Promise<Reading> {
    const replies: Cached<PaidReply>[] = [];

    // Each call is cached by itself, so that a stop between the two loses neither.
    async function transcribe(maxTokens: number): Promise<Verdict> {
      const parameters = { ...chosen, maxTokens };
      const hasMoreRoom = maxTokens < moreRoom;
      const build = async (): Promise<Request> =>
        requestFor(await imageOf(page), settings, maxTokens === room ? firstRoomOf(settings) : maxTokens);
      const reply = await cache.through(page, parameters, async () => {
        await batches.postpone(page, { parameters, hasMoreRoom, build });
        const value = await claude.ask(await build(), askerFor(page));
        return { value, lasting: isLasting(value, hasMoreRoom) };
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
      if (!verdict) return { status: 'failed', method: 'claude', model, ...failureOf(error) };
    }
    const { status, error, error_code = null, markdown } = verdict;
    const body = status === 'failed' ? null : { blocks: blocksFromMarkdown(markdown), text: null };
    return { status, error, error_code, body, method: 'claude', model, ...spendOf(replies) };
  }

  return {
    read,
    describe: async () => `${model} at ${host} (the credentials were not tried; --live does that)`,
    close: () => batches.close().then(() => claude.close()),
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
