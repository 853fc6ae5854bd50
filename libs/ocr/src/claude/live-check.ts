import { openClaude, type Image, type PaidReply } from '@pagelake/claude';
import type { Settings } from '@pagelake/config';
import { createLogger } from '@pagelake/telemetry';
import { requestFor } from './request.ts';

export const TEST_PAGE_TEXT = 'Test page 42';
/** Those words as a picture. It is not drawn here, because a server may have no font. */
const TEST_PAGE: Image = {
  type: 'image',
  mediaType: 'image/png',
  width: 200,
  height: 56,
  base64:
    'iVBORw0KGgoAAAANSUhEUgAAAMgAAAA4AQMAAACCBCXEAAAABlBMVEX///8AAABVwtN+AAAACXBIWXMAAAsSAAALEgHS3X78AAAA90lEQVQ4je3SsUrEQBQF0BsiiYU47S0C8wtvu6nc37CcRdAPsLEQExC0tN3PeRCw3TbdZvEHIjYWkkhQk5liwc7CvdU8DszwLgMc8r+SDxqONFUkx5M4205nQSg34iPhNJ2LzGKq2zNs8J6vLdAgELvrC2zr3jTLKlmHIqt7oquzwnlNiOAdWYBofUaqppH4RfUjPiPm9aR87Qhd9eTQHjGdNoWU3R2hFw+jnDCf+xAPQ+jVeBtsfxpJSrSX31IEIoGALpTrUZ4NnVdwXhRid4PFtn57apYKll3Y24fBJnl5HHsL5SsaNf5rKdw+Md0+SaOvcsjf5xNfl1QhOxeZ3wAAAABJRU5ErkJggg==',
};
/** Someone is waiting, so a service that does not answer is given up after this long. */
const PATIENCE_MS = 60_000;

/** Pays for one tiny page, in a single call with a run's prompt and parameters and past the cache. */
export async function readTestPage(settings: Settings): Promise<PaidReply> {
  // The check must work when a shared budget is used up, and take nothing from it.
  const own = { ...settings, retry_delay_seconds: 1, max_cost: undefined, claude_shared_limits: undefined };
  const claude = await openClaude(own);
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const asker = { subject: TEST_PAGE_TEXT, stage: 'doctor', log: createLogger('silent'), signal, draining: signal };
  return claude.ask(requestFor(TEST_PAGE, own), asker);
}
