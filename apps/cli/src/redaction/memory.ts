import { locationsOf, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { PDF_PROCESSING_STATE, type Lake, type Row } from '@pagelake/lake';
import { redactionsOf, type Redaction } from '@pagelake/processors';
import { openStore, type Store } from '@pagelake/storage';

const KEY = 'v1/redaction.json';

/** What a lake remembers of its redaction. */
export interface Remembered {
  required: Redaction[];
  /** When the last of them was added. Rows from before then may hold what it removes. */
  since: number;
  /** The processors of the process that added it, as pdf_source.settings records them. */
  process_df?: unknown;
  /** Whether they have been applied to what pdf_profile held at that time. */
  profiles_redacted: boolean;
}

const storeOf = (settings: Settings): Promise<Store> => openStore(locationsOf(settings).privacy, settings);

export async function recallRedaction(settings: Settings): Promise<Remembered | undefined> {
  const store = await storeOf(settings);
  const bytes = await store.get(KEY);
  try {
    return bytes ? (JSON.parse(String(bytes)) as Remembered) : undefined;
  } catch (cause) {
    const next = 'Delete it, and run with the settings that redact this lake.';
    throw new PagelakeError('halt', 'redaction_damaged', `${store.uri(KEY)} is damaged. ${next}`, { cause });
  }
}

export async function rememberRedaction(settings: Settings, remembered: Remembered): Promise<void> {
  await (await storeOf(settings)).put(KEY, Buffer.from(JSON.stringify(remembered, null, 2)));
}

/**
 * Release 0.1.0 remembered nothing, but its last run's settings tell. Only the built-in filter is taken from them, as
 * a table must not decide which code is loaded. Undefined for a lake without runs.
 */
export async function redactionOfLastRun(lake: Lake, settings: Settings): Promise<Remembered | undefined> {
  let last: Row | undefined;
  const columns = ['run_timestamp', 'files_processed', 'configuration'];
  for await (const run of lake.read(PDF_PROCESSING_STATE.name, { columns })) {
    if (Number(run.files_processed) > 0 && Number(run.run_timestamp) >= Number(last?.run_timestamp ?? 0)) last = run;
  }
  if (!last) return undefined;
  const { process_df: used } = JSON.parse(String(last.configuration)) as Partial<Settings>;
  const filters = (phase: 'phase_1' | 'phase_2'): Settings['process_df']['phase_1'] =>
    (used?.[phase] ?? []).filter((entry) => entry.class === 'pii.PiiFilter');
  const process_df = { phase_1: filters('phase_1'), phase_2: filters('phase_2') };
  return { required: await redactionsOf({ ...settings, process_df }), since: 0, profiles_redacted: false };
}
