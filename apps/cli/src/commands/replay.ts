import type { Bus, Since } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import { codeOf, kindOf, PagelakeError } from '@pagelake/errors';
import { STAGE_INPUTS, STAGE_NAMES, type Message, type StageName } from '@pagelake/events';
import { blobKey, type Blobs } from '@pagelake/storage';
import { audit } from '../audit.ts';
import { EXIT } from '../exit-status.ts';
import { say } from '../output/terminal.ts';
import { counted } from '../output/words.ts';
import { countUnredacted, unredactedNotice } from '../redaction/stored-rows.ts';
import { catchUp } from '../run/catch-up.ts';
import { connect, onKafka, openWorkspace, requireLog } from '../workspace.ts';

export interface ReplayOptions {
  stage: StageName;
  from: string;
  dryRun?: boolean;
}

export async function replay(
  settings: Settings,
  { stage, from: when, dryRun = false }: ReplayOptions,
): Promise<number> {
  const from = sinceOf(when);
  requireLog(settings);
  await using workspace = await openWorkspace(settings);
  await using bus = await connect(workspace, { exclusive: !dryRun });

  const rewind = async (): Promise<boolean> => {
    const { fileIds, missing } = await survey(bus, workspace.blobs, stage, from);
    const { events, waiting, expired } = await bus.rewind(stage, from, { dryRun });
    const later = STAGE_NAMES.slice(STAGE_NAMES.indexOf(stage) + 1);
    const since = from === 'earliest' ? 'from the start' : `from ${new Date(from).toISOString()}`;
    const work = `${counted(events, 'event')} of ${counted(fileIds.size, 'file')} ${since}`;
    const then = later.length > 0 ? `, and ${later.join(', ')} what follows from them` : '';
    say(
      events > 0
        ? `${stage} ${dryRun ? 'would' : 'will'} redo ${work}${then}.`
        : `${stage} has nothing to redo ${since}.`,
    );

    const instead = 'Their files keep their rows. To redo them: pagelake run --mode reprocess_all';
    const most = from === 'earliest' ? '' : 'up to ';
    if (expired > 0) say(`Retention has already removed ${most}${counted(expired, 'event')}. ${instead}`);
    if (missing > 0) say(`A clean-up has already deleted the blobs of ${counted(missing, 'event')}. ${instead}`);
    if (dryRun || events + waiting === 0) return false;
    await audit(workspace.lake, { action: 'replay', details: { stage, from: when, events }, fileIds });
    return true;
  };

  if (!dryRun && !onKafka(settings)) {
    const status = await catchUp(workspace, bus, rewind);
    // A replay cannot reach a file that is pending, or whose events have expired.
    const unredacted = await countUnredacted(workspace);
    if (unredacted === 0) return status;
    say('', unredactedNotice(unredacted));
    return status === EXIT.done ? EXIT.flawed : status;
  }
  if (await rewind()) say(`The offsets are rewound. Start ${stage} again to do the work.`);
  return EXIT.done;
}

function sinceOf(when: string): Since {
  if (when.toLowerCase() === 'earliest') return 'earliest';
  const time = /^\d{12,}$/.test(when) ? Number(when) : /^\d{4}-\d\d-\d\d/.test(when) ? Date.parse(when) : NaN;
  if (!Number.isNaN(new Date(time).getTime())) return time;
  const forms = 'earliest, a time such as 2026-01-31T08:00:00Z, or milliseconds since 1970';
  throw new PagelakeError('usage', 'bad_settings', `--from must be ${forms}, not "${when}".`);
}

/** The files that a replay touches, and the number of its events whose bytes are gone. */
async function survey(
  bus: Bus,
  blobs: Blobs,
  stage: StageName,
  from: Since,
): Promise<{ fileIds: Set<string>; missing: number }> {
  const fileIds = new Set<string>();
  let missing = 0;
  for (const topic of STAGE_INPUTS[stage]) {
    for await (const entry of bus.read(topic, from)) {
      try {
        const message: Message = await entry.decode();
        if ('job' in message.event) fileIds.add(message.event.job.file_id);
        const key = blobOf(message);
        if (key && !(await blobs.store.stat(key))) missing++;
      } catch (error) {
        if (kindOf(error) !== 'input') throw error;
        if (codeOf(error) === 'blob_missing') missing++;
      }
    }
  }
  return { fileIds, missing };
}

function blobOf({ topic, event }: Message): string | undefined {
  if (topic === 'files.discovered') return blobKey('files', event.job.sha256 ?? '');
  return topic === 'files.profiled' ? event.blob_key : topic === 'pages.rendered' ? event.image_key : undefined;
}
