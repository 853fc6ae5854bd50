import type { OcrEngine, PageRequest, Reading } from './engine.ts';
import { LOCAL_ENGINES } from './scan/scanner.ts';

/** Reads with a local engine, and pays for Claude only where its confidence is under the threshold. */
export function cascade(local: OcrEngine, claude: OcrEngine, threshold: number): OcrEngine {
  async function read(page: PageRequest): Promise<Reading> {
    const first = await local.read(page);
    const { confidence = null } = first;
    if (confidence !== null && confidence >= threshold) return first;
    const name = LOCAL_ENGINES[first.method as keyof typeof LOCAL_ENGINES];
    const note =
      confidence === null ? `${name} read nothing` : `${name}'s confidence of ${confidence} is under ${threshold}`;
    const second = await claude.read(page);
    if (second.status !== 'failed' || confidence === null) return { ...second, note };
    // Doubtful text is better than none.
    return { ...second, status: 'partial', method: first.method, confidence, body: first.body, note };
  }

  return {
    read,
    describe: async () => `${await local.describe()}, then under ${threshold} confidence ${await claude.describe()}`,
    async close() {
      await Promise.all([local.close(), claude.close()]);
    },
  };
}
