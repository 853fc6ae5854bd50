import type { Settings } from '@pagelake/config';
import type { FileStatus, Tally } from '@pagelake/events';
import { metrics } from '@pagelake/telemetry';
import { EXIT } from '../exit-status.ts';
import { oneLine } from '../output/terminal.ts';
import { counted, dollars, duration, number, pagesByMethod, quoted, shortPath, totalOf } from '../output/words.ts';
import type { PageCounts } from '../output/words.ts';
import { doubtfulPagesLines } from './doubtful-pages.ts';
import type { Ledger } from './ledger.ts';
import { passedOverLines, type PassedOverType } from './passed-over.ts';

export type Spend = Pick<Tally, 'input_tokens' | 'output_tokens' | 'cost_usd'>;

/** What `run --json` prints. */
export interface Summary extends Spend {
  run_id: string;
  duration_seconds: number;
  files: Record<'completed' | 'partial' | 'failed' | 'pending' | 'unchanged' | 'waiting' | 'unfinished', number> & {
    /** Only where there are any. */
    forgotten?: number;
    /** Only with `--prune`. */
    pruned?: number;
  };
  pages: PageCounts & { total: number; reused: number };
  /** Pages that a local engine read with a low confidence. */
  low_confidence_pages: number;
  /** `earlier` marks a file that this run did not try again. */
  failures: { file_id: string; file_path: string; status: FileStatus; error: string | null; earlier: boolean }[];
  /** Only where the inputs held files that they did not yield. */
  passed_over?: PassedOverType[];
  /** Why the run ended early. */
  stopped: string | null;
}

/** What this process has paid for so far, pages of unfinished files included. */
export async function spendHere(): Promise<Spend> {
  const [tokens, cost] = await Promise.all([metrics.tokens.get(), metrics.cost.get()]);
  const tokensOf = (direction: string): number =>
    tokens.values.find(({ labels }) => labels.direction === direction)?.value ?? 0;
  const paid = cost.values[0]?.value ?? 0;
  const cost_usd = paid === 0 && tokensOf('input') > 0 ? null : paid;
  return { input_tokens: tokensOf('input'), output_tokens: tokensOf('output'), cost_usd };
}

/** Without `spend`, tokens and cost are those of the files that were stored. */
export function summarise(
  ledger: Ledger,
  run: Pick<Summary, 'run_id' | 'duration_seconds' | 'stopped'>,
  spend: Spend | undefined,
): Summary {
  const { results } = ledger;
  const having = (status: FileStatus): number => results.having(status);
  const sum = (key: keyof Tally): number => results.sum(key) ?? 0;
  const pages = {
    text_layer: sum('text_layer'),
    tesseract: sum('tesseract'),
    paddle: sum('paddle'),
    claude: sum('claude'),
    none: sum('none'),
  };
  return {
    ...run,
    files: {
      completed: having('completed'),
      partial: having('partial'),
      failed: having('failed'),
      pending: having('pending'),
      unchanged: ledger.unchanged + ledger.flawed.size,
      waiting: ledger.waiting.size,
      unfinished: ledger.open.size,
      ...(ledger.forgotten.size > 0 && { forgotten: ledger.forgotten.size }),
    },
    pages: { total: totalOf(pages), ...pages, reused: sum('reused') },
    low_confidence_pages: sum('low_confidence'),
    input_tokens: sum('input_tokens'),
    output_tokens: sum('output_tokens'),
    cost_usd: results.sum('cost_usd'),
    ...spend,
    failures: [...results.failures, ...ledger.flawed]
      .map(([id, { path, status, error }]) => ({
        file_id: id,
        file_path: path,
        status,
        error,
        earlier: ledger.flawed.has(id),
      }))
      .sort((a, b) => (a.file_path < b.file_path ? -1 : 1)),
  };
}

export function exitStatusOf({ stopped, failures }: Summary): number {
  return stopped !== null ? EXIT.stopped : failures.length > 0 ? EXIT.flawed : EXIT.done;
}

const FILE_WORDS: Record<keyof Summary['files'], string> = {
  completed: 'completed',
  partial: 'partial',
  failed: 'failed',
  pending: 'profiled and pending',
  unchanged: 'unchanged',
  waiting: 'waiting for a later run (--max-docs)',
  unfinished: 'unfinished',
  forgotten: 'forgotten and skipped',
  pruned: 'gone and pruned',
};

/** `scanned` is false for a replay or a retry, which look at no input. */
export function summaryLines(summary: Summary, settings: Settings, { scanned = true } = {}): string[] {
  const { files, pages, failures, cost_usd: cost } = summary;
  const counts = Object.entries(FILE_WORDS).map(
    ([key, words]) => [files[key as keyof typeof files] ?? 0, words] as const,
  );
  const listed = counts.filter(([count]) => count > 0).map(([count, words]) => `${number(count)} ${words}`);
  const processed = files.completed + files.partial + files.failed + files.pending;
  const time = duration(summary.duration_seconds);
  const lines = [
    summary.stopped !== null
      ? `Stopped after ${time}. Run again to resume.`
      : processed > 0
        ? `Processed ${counted(processed, 'file')} and ${counted(pages.total, 'page')} in ${time}.`
        : files.pruned
          ? `Pruned ${counted(files.pruned, 'file')}.`
          : scanned
            ? 'Nothing to do.'
            : 'No file got a new result.',
  ];
  if (listed.length > 0) lines.push(`  Files  ${listed.join(', ')}`);
  else if (scanned && summary.stopped === null) {
    lines.push('  Files  none found (only PDF, TIFF, JPEG and PNG files are taken from folders; see --formats)');
  }
  const reused = pages.reused > 0 ? ` (${number(pages.reused)} read before, at no cost)` : '';
  if (pages.total > 0) lines.push(`  Pages  ${pagesByMethod(pages)}${reused}`);
  if (summary.input_tokens > 0) {
    const tokens = `${number(summary.input_tokens)} input and ${number(summary.output_tokens)} output tokens`;
    lines.push(`  Cost   ${cost === null ? 'unknown (see claude_prices)' : dollars(cost)} for ${tokens}`);
  }

  lines.push(...doubtfulPagesLines(summary, settings));
  lines.push(...passedOverLines(summary.passed_over ?? [], settings));
  if (failures.length > 0) lines.push('');
  for (const { status, file_path, error } of failures) {
    lines.push(`${status.padEnd(7)}  ${oneLine(shortPath(file_path))}: ${oneLine(error ?? '')}`);
  }
  if (failures.some(({ earlier }) => earlier)) {
    lines.push('Some of these are from earlier runs and were not tried again. To retry one anyway: --file-id PATH');
  }
  if (listed.length > 0) lines.push('', 'Try next:', `  ${nextQuery(settings)}`);
  return lines;
}

function nextQuery(settings: Settings): string {
  const sql = settings.profile_only
    ? 'SELECT path, total_pages, size_bytes FROM pdf_profile LIMIT 20'
    : 'SELECT attachment_name, page_number, kind, value FROM pdf_sections LIMIT 20';
  // Whoever came by way of npm or npx may have no `pagelake` on the PATH.
  const command = process.env.npm_command ? 'npx pagelake' : 'pagelake';
  return `${command} query "${sql}"${settings.given.includes('out') ? ` --out ${quoted(settings.out)}` : ''}`;
}
