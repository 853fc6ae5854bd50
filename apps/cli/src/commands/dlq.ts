import type { Bus, DeadLetterNote } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import type { StageName } from '@pagelake/events';
import type { Lake } from '@pagelake/lake';
import { audit } from '../audit.ts';
import { EXIT } from '../exit-status.ts';
import { oneLine, say, toJson } from '../output/terminal.ts';
import { counted, shortPath } from '../output/words.ts';
import { catchUp, claimLocalLog } from '../run/catch-up.ts';
import { connect, onKafka, openWorkspace, requireLog } from '../workspace.ts';

export interface DlqOptions {
  stage?: StageName;
  json?: boolean;
  all?: boolean;
}

type Origin = Pick<DeadLetterNote, 'topic' | 'partition' | 'offset'>;

const idOf = ({ topic, partition, offset }: Origin): string => `${topic}/${partition}@${offset}`;

const of =
  (stage: StageName | undefined) =>
  (letter: DeadLetterNote): boolean =>
    stage === undefined || letter.stage === stage;

export async function listDeadLetters(settings: Settings, { stage, json }: DlqOptions): Promise<number> {
  requireLog(settings);
  await using workspace = await openWorkspace(settings);
  await using bus = await connect(workspace, { glance: true });
  const letters = (await bus.deadLetters())
    .filter(of(stage))
    .map((letter) => ({ id: idOf(letter), ...letter, failed_at: new Date(letter.failed_at).toISOString() }));
  if (json) say(toJson(letters, 2));
  else if (letters.length === 0) say('No dead letters.');
  else {
    for (const { id, failed_at, stage, path, page_number, cause } of letters) {
      const file = path === null ? '' : `  ${oneLine(shortPath(path))}${page_number ? `, page ${page_number}` : ''}`;
      say(`${failed_at.slice(0, 19)}Z  ${stage}  ${id}${file}`, `  ${oneLine(cause)}`);
    }
    say('', `${counted(letters.length, 'dead letter')}. To send them back: pagelake dlq retry`);
    say('To remove one that can never succeed: pagelake dlq discard ID');
  }
  return EXIT.done;
}

export async function retryDeadLetters(settings: Settings, { stage }: DlqOptions): Promise<number> {
  requireLog(settings);
  await using workspace = await openWorkspace(settings);
  await using own = onKafka(settings) ? undefined : await claimLocalLog(workspace);
  const retry = async (bus: Bus): Promise<boolean> => {
    const count = await sendBack(bus, workspace.lake, of(stage));
    say(count > 0 ? `Sent ${counted(count, 'dead letter')} back.` : 'No dead letters.');
    return count > 0;
  };
  if (own) return await catchUp(workspace, own, () => retry(own));
  await using shared = await connect(workspace);
  await retry(shared);
  return EXIT.done;
}

export async function discardDeadLetters(
  ids: string[],
  settings: Settings,
  { stage, all }: DlqOptions,
): Promise<number> {
  if (ids.length > 0 ? all : !all && !stage) {
    const message =
      'Say which dead letters to discard: either their ids from pagelake dlq list, or --stage NAME, or --all.';
    throw new PagelakeError('usage', 'bad_settings', message);
  }
  requireLog(settings);
  await using workspace = await openWorkspace(settings);
  await using bus = await connect(workspace);
  await bus.checkLake();
  const letters = (await bus.deadLetters())
    .filter(of(stage))
    .filter((letter) => ids.length === 0 || ids.includes(idOf(letter)));
  const chosen = new Set(letters.map(idOf));
  const unknown = ids.filter((id) => !chosen.has(id));
  if (unknown.length > 0) {
    const message = `There is no dead letter ${oneLine(unknown.join(', '))}${stage ? ` of ${stage}` : ''}. Nothing was discarded.`;
    throw new PagelakeError('usage', 'unknown_letter', message);
  }
  if (letters.length === 0) {
    say('No dead letters.');
    return EXIT.done;
  }
  // Recorded first, so that no letter can vanish without a trace.
  const fileIds = letters.flatMap(({ file_id }) => file_id ?? []);
  await audit(workspace.lake, { action: 'discard', details: { dead_letters: chosen.size, ids: [...chosen] }, fileIds });
  const { length } = await bus.discardDeadLetters((letter) => chosen.has(idOf(letter)));
  say(`Discarded ${counted(length, 'dead letter')}.`);
  return EXIT.done;
}

/** Sends dead letters back to their topics, records who did, and counts them. */
export async function sendBack(
  bus: Bus,
  lake: Lake,
  chosen: ((letter: DeadLetterNote) => boolean) | undefined,
  actor?: string,
): Promise<number> {
  const letters = await bus.retryDeadLetters(chosen);
  const fileIds = letters.flatMap(({ file_id }) => file_id ?? []);
  if (letters.length > 0)
    await audit(lake, { action: 'retry', details: { dead_letters: letters.length }, fileIds, actor });
  return letters.length;
}
