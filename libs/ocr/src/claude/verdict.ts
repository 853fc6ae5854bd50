import { CONTENT_FILTER, type Reply } from '@pagelake/claude';
import type { PageStatus } from '@pagelake/events';
import { withoutLoop } from './repetition.ts';

export interface Verdict {
  status: PageStatus;
  error: string | null;
  /** Set when Claude declined the page. It is a key of `DECLINED`. */
  error_code?: string;
  markdown: string;
  /** The reply was sound as far as it went, so a higher `max_tokens` may finish it. */
  needsRoom: boolean;
}

/** The error codes of a page that Claude will not read, and their reasons. */
export const DECLINED: Partial<Record<string, string>> = {
  claude_refusal: 'Claude refused to transcribe the page',
  claude_content_filter: "Claude's content filter blocked the reply",
};

/** A model may also decline in words, with an ordinary stop reason. It then says little else. */
const APOLOGY =
  /^(?:(?:I['’]m sorry|I apologi[sz]e|Sorry),? (?:but )?)?I(?: can(?:not|['’]t)| won['’]t|(?:['’]m| am) (?:unable|not able))\b[^.\n]*\b(?:transcri|(?:help|assist) with|(?:this|the) image)/i;
const MAX_APOLOGY_LENGTH = 600;

/** Whether a reply is a whole page, and what of it is worth keeping. */
export function judge({ text, stopReason }: Pick<Reply, 'text' | 'stopReason'>): Verdict {
  const markdown = unwrap(text);
  const verdict = (status: PageStatus, error: string | null, kept = markdown): Verdict => ({
    status,
    error,
    markdown: kept,
    needsRoom: false,
  });

  const declined = (code: string): Verdict => ({ ...verdict('failed', `${DECLINED[code]}.`, ''), error_code: code });

  if (stopReason === CONTENT_FILTER) return declined('claude_content_filter');
  if (stopReason === 'refusal' || (markdown.length < MAX_APOLOGY_LENGTH && APOLOGY.test(markdown))) {
    return declined('claude_refusal');
  }
  const ended = stopReason === 'end_turn' || stopReason === 'stop_sequence';
  const unlooped = withoutLoop(markdown, !ended);
  if (unlooped !== null) {
    return verdict('partial', 'Claude fell into a repetition loop, which was cut out. Text may be missing.', unlooped);
  }
  if (stopReason === 'max_tokens') {
    return { ...verdict('partial', 'The reply was cut off at max_tokens. Raise claude_max_tokens.'), needsRoom: true };
  }
  if (!ended) return verdict('partial', `The reply ended early (${stopReason ?? 'no stop reason'}).`);
  if (markdown === '') return verdict('partial', 'The reply was empty, though the page is not blank.');
  return verdict('success', null, /^<blank\s*\/?>$/.test(markdown) ? '' : markdown);
}

/** Whether later passes should use this reply too. One that was cut off leads them to the call with more room. */
export function isLasting(reply: Reply, hasMoreRoom: boolean): boolean {
  const { status, needsRoom } = judge(reply);
  return status === 'success' || (needsRoom && hasMoreRoom);
}

/** Models sometimes fence the whole reply, which would make the page one block of code. */
function unwrap(text: string): string {
  const fenced = /^(`{3,})(?:markdown|md)[ \t]*\r?\n([^]*?)(?:\n\1)?$/i.exec(text.trim());
  return (fenced?.[2] ?? text).trim();
}
