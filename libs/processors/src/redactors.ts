import type { Settings } from '@pagelake/config';
import { messageOf } from '@pagelake/errors';
import { entriesOf } from './processors.ts';
import { ProcessorThread } from './thread.ts';

export interface Redactors {
  /** Null where the processors cannot be loaded, as the text is then not known to be safe. */
  redact(text: string | null): Promise<string | null>;
  close(): Promise<void>;
}

/** For a stage other than section-parser: only the phase-1 processors that redact, built when a text first needs them. */
export function openRedactors(settings: Settings, warn: (message: string) => void): Redactors {
  const entries = entriesOf(settings, 1).map((entry) => ({ ...entry, onlyToRedact: true }));
  const thread = new ProcessorThread(entries, settings.baseDir, settings.processor_timeout_seconds);
  let loading: Promise<'some' | 'none' | 'unknown'> | undefined;

  async function load(): Promise<'some' | 'none' | 'unknown'> {
    try {
      if ((await thread.start()).built > 0) return 'some';
      await thread.close();
      return 'none';
    } catch (error) {
      warn(messageOf(error));
      return 'unknown';
    }
  }

  return {
    async redact(text) {
      if (text === null || entries.length === 0) return text;
      const found = await (loading ??= load());
      if (found === 'some') return (await thread.call('redact', [text]))[0]!;
      return found === 'none' ? text : null;
    },
    close: () => thread.close(),
  };
}
