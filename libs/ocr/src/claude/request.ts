import { modelOf, thinksByDefault, type Asker, type Request } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import type { PageRequest } from '../engine.ts';
import { DEFAULT_PROMPT, INSTRUCTION } from './prompt.ts';

/** Assumptions, not measurements: a full page of some 600 words, and what a model thinks about it at each effort. */
const TEXT_TOKENS = 1000;
const THINKING_TOKENS = { low: 0, medium: 500, high: 1000, xhigh: 2000, max: 4000 };
/** Copying a page needs little thought, and a model that thinks by default would do so at length. */
const DEFAULT_EFFORT = 'low';
/** Added to the default `claude_max_tokens` for such a model, so that its thinking does not cut the page off. */
const THINKING_ROOM = 4096;

/** The `max_tokens` of a page's first call. */
export function firstRoomOf(settings: Settings): number {
  const isDefault = !settings.given.includes('claude_max_tokens');
  return settings.claude_max_tokens + (isDefault && thinksByDefault(modelOf(settings)) ? THINKING_ROOM : 0);
}

/** What Claude is asked about a page. For an estimate, the image needs only its size. */
export function requestFor<I>(
  image: I,
  settings: Settings,
  maxTokens = firstRoomOf(settings),
): Omit<Request, 'content'> & { content: [I, { type: 'text'; text: string }] } {
  const thinks = thinksByDefault(modelOf(settings));
  return {
    system: settings.claude_prompt ?? DEFAULT_PROMPT,
    content: [image, { type: 'text', text: INSTRUCTION }],
    maxTokens,
    expectedOutputTokens: TEXT_TOKENS + (thinks ? THINKING_TOKENS[settings.claude_effort ?? DEFAULT_EFFORT] : 0),
    ...(thinks && { effort: DEFAULT_EFFORT }),
  };
}

export function askerFor({ imageKey, job, log, signal, draining }: PageRequest): Asker {
  return { subject: imageKey, hasWorked: job.options.keep_good_pages, stage: 'claude-ocr', log, signal, draining };
}
