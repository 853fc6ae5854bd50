import { kindOf, messageOf } from '@pagelake/errors';
import type { OcrEngine, PageRequest, Reading } from '../engine.ts';
import { DECLINED } from './verdict.ts';

/** Reads a page that Claude refused, or its content filter blocked, with a local engine, which is opened only then. */
export function withLocalFallback(claude: OcrEngine, openLocal: () => Promise<OcrEngine>): OcrEngine {
  let local: Promise<OcrEngine> | undefined;

  // A failure to open, such as a model's download, may pass.
  const open = (): Promise<OcrEngine> =>
    openLocal().catch((error: unknown) => {
      local = undefined;
      throw error;
    });

  async function read(page: PageRequest): Promise<Reading> {
    const first = await claude.read(page);
    const why = DECLINED[first.error_code ?? ''];
    if (first.status !== 'failed' || !why) return first;
    const unread = (reason: string): Reading => ({ ...first, error: `${first.error} The local engine ${reason}` });
    try {
      const second = await (await (local ??= open())).read(page);
      if (!second.body?.blocks.length) return unread('read nothing either.');
      const { input_tokens, output_tokens, cost_usd } = first;
      return { ...second, input_tokens, output_tokens, cost_usd, reused: first.reused && second.reused, note: why };
    } catch (error) {
      // Such as a language that is not installed, which a run with Claude has not needed so far.
      if (kindOf(error) === 'usage') return unread(`cannot start: ${messageOf(error)}`);
      throw error;
    }
  }

  return {
    read,
    describe: () => claude.describe(),
    async close() {
      await Promise.all([
        claude.close(),
        local?.then(
          (engine) => engine.close(),
          () => undefined,
        ),
      ]);
    },
  };
}
