import type { Settings } from '@pagelake/config';
import type { Logger } from '@pagelake/telemetry';

export interface Image {
  type: 'image';
  mediaType: 'image/png' | 'image/jpeg';
  base64: string;
  width: number;
  height: number;
}

export type Content = Image | { type: 'text'; text: string };

/** One question. The model, and how to reach it, come from the settings. */
export interface Request {
  system: string;
  content: Content[];
  /** Thinking counts against it. */
  maxTokens: number;
  /** How long the reply is likely to be, for estimates and limits. */
  expectedOutputTokens: number;
  /** Used unless `claude_effort` is set. Give it only to a model that `thinksByDefault`: older ones refuse it. */
  effort?: Settings['claude_effort'];
  /** A JSON Schema for structured outputs. The reply's text then follows it, unless it was cut off or refused. */
  schema?: Record<string, unknown>;
}

/** On whose behalf a request is made. */
export interface Asker {
  /** Names the content, so that one input that keeps failing can be told from an outage. */
  subject: string;
  /** The service is known to have worked for the rest of this work, as in the retry of a partial file. */
  hasWorked?: boolean;
  /** For the metrics. */
  stage: string;
  log: Logger;
  /** Stops the call itself. */
  signal: AbortSignal;
  /** Ends waits only: a call that has begun is finished. */
  draining: AbortSignal;
}

export interface Tokens {
  inputTokens: number;
  outputTokens: number;
}

export interface Reply extends Tokens {
  text: string;
  /** The API's, or `CONTENT_FILTER`. */
  stopReason: string | null;
}

/** The API reports its content filter as an error. It is an answer all the same, and asking again gives no other. */
export const CONTENT_FILTER = 'content_filter';

export interface PaidReply extends Reply {
  /** Null for a model with no known price. */
  costUsd: number | null;
}

type Measured = Pick<Image, 'type' | 'width' | 'height'> | { type: 'text'; text: string };

/** As much of a request as an estimate needs: images without their bytes. */
export type Outline = Omit<Request, 'content'> & { content: Measured[] };

/** Claude spends a token on each square of this many pixels a side. */
const PATCH_PIXELS = 28;
export const CHARACTERS_PER_TOKEN = 3.5;

export function expectedTokens({ system, content, schema, maxTokens, expectedOutputTokens }: Outline): Tokens {
  let patches = 0;
  let characters = system.length + (schema ? JSON.stringify(schema).length : 0);
  for (const part of content) {
    if (part.type === 'text') characters += part.text.length;
    else patches += Math.ceil(part.width / PATCH_PIXELS) * Math.ceil(part.height / PATCH_PIXELS);
  }
  return {
    inputTokens: patches + Math.ceil(characters / CHARACTERS_PER_TOKEN),
    outputTokens: Math.min(expectedOutputTokens, maxTokens),
  };
}
