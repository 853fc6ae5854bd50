import { standings } from '@pagelake/file-discovery';
import { disagreements, type Disagreement } from '@pagelake/stage';
import { oneLine } from './output/terminal.ts';
import { counted, number } from './output/words.ts';
import { countUnredacted, unredactedNotice } from './redaction/stored-rows.ts';
import type { Workspace } from './workspace.ts';

/** Longer values, such as a list of processors, are cut in a warning. `--json` has them whole. */
const LONGEST_VALUE = 80;

/** What `status` says about the version and settings behind the rows. */
export interface Freshness {
  /** Files that `run --mode outdated` would redo with these settings. */
  outdated: number;
  /** Those files by what differs. A file may count under several. */
  outdated_by: Record<string, number>;
  read_in_part: number;
  unredacted: number;
  disagreements: Disagreement[];
}

export async function freshnessOf(workspace: Workspace): Promise<Freshness> {
  const counts = { outdated: 0, outdated_by: {} as Record<string, number>, read_in_part: 0 };
  for await (const { reasons, inPart } of standings(workspace.lake, workspace.settings)) {
    if (reasons.length > 0) counts.outdated++;
    if (inPart) counts.read_in_part++;
    for (const reason of reasons) counts.outdated_by[reason] = (counts.outdated_by[reason] ?? 0) + 1;
  }
  return {
    ...counts,
    unredacted: await countUnredacted(workspace),
    disagreements: await disagreements(workspace.state),
  };
}

export function freshnessLines(freshness: Freshness): string[] {
  const { outdated, outdated_by, read_in_part, unredacted } = freshness;
  const lines: string[] = [];
  if (read_in_part > 0) lines.push(`Read only in part: ${counted(read_in_part, 'file')}, because of a page limit.`);
  if (outdated > 0) {
    const reasons = Object.entries(outdated_by).map(([reason, count]) => `${reason}: ${number(count)}`);
    lines.push(
      `Outdated: ${counted(outdated, 'file')}, compared with this command's version and settings (${reasons.join(', ')}).`,
      '  If these are the settings that you want, redo them with: pagelake run --mode outdated',
    );
  }
  if (unredacted > 0) lines.push(unredactedNotice(unredacted));
  for (const { stage, setting, values } of freshness.disagreements) {
    const camps = values.map(({ value, replicas }) => `${shown(value)} on ${replicas.join(', ')}`);
    lines.push(oneLine(`Warning: the replicas of ${stage} disagree on ${setting}: ${camps.join('; ')}.`));
  }
  return lines.length > 0 ? ['', ...lines] : [];
}

function shown(value: unknown): string {
  const json = JSON.stringify(value);
  return json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json;
}
