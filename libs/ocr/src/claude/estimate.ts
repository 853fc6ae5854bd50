import { estimate, type Tokens } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { fittedSize, type Size } from './image.ts';
import { requestFor } from './request.ts';

/** What it would cost to read pages of these sizes, in points. The cost is null for a model with no known price. */
export function estimateCost(settings: Settings, pages: readonly Size[]): Tokens & { costUsd: number | null } {
  if (settings.engine !== 'claude') return { inputTokens: 0, outputTokens: 0, costUsd: 0 };
  const scale = settings.image_dpi / 72;
  const requests = pages.values().map(({ width, height }) => {
    const size = fittedSize({ width: width * scale, height: height * scale }, settings.image_max_edge_pixels);
    return requestFor({ type: 'image' as const, ...size }, settings);
  });
  return estimate(settings, requests, { batch: settings.claude_batch });
}
