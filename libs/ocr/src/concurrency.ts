import { availableParallelism } from 'node:os';
import { CLAUDE_CONCURRENCY } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';

/** Pages in flight in one OCR worker. */
export function concurrencyOf({ ocr_concurrency, engine }: Settings): number {
  return ocr_concurrency ?? (engine === 'claude' ? CLAUDE_CONCURRENCY : availableParallelism());
}

export const usesBatches = ({ engine, claude_batch }: Settings): boolean => engine === 'claude' && claude_batch;
