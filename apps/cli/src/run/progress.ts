import { note } from '../output/terminal.ts';
import { counted, duration, number, shortPath, totalOf } from '../output/words.ts';
import type { Ledger } from './ledger.ts';
import type { FileResult } from './results.ts';

const BAR_WIDTH = 24;
const REDRAW_MS = 200;
const LINE_EVERY_MS = 5000;
/** The rate is that of the recent past, as text-layer pages and scans differ a thousandfold. */
const RATE_WINDOW_MS = 20_000;

/** A bar on a terminal, and a plain line now and then elsewhere. `eachFile` adds a line for every file stored. */
export function showProgress(ledger: Ledger, { eachFile }: { eachFile: boolean }): Disposable {
  const { isTTY } = process.stderr;
  const history = [{ at: Date.now(), done: 0 }];
  let storedPages = 0;

  ledger.onResult = ({ path, status, error, tally }: FileResult): void => {
    storedPages += tally ? totalOf(tally) : 0;
    if (eachFile) note(`${status} ${shortPath(path)}${error ? `: ${error}` : ''}`);
  };

  const draw = (): void => {
    const { open, results, pages } = ledger;
    if (open.size === 0 && (eachFile || results.size === 0)) return clear();
    const files = open.size + results.size;
    const done = Math.max(pages.done, storedPages);
    // Files whose pages have not been counted yet are taken to be like the others.
    const [seenFiles, seenPages] = pages.files > 0 ? [pages.files, pages.known] : [results.size, storedPages];
    const total = Math.max(done, seenFiles > 0 ? Math.round((seenPages * Math.max(files, seenFiles)) / seenFiles) : 0);

    const now = Date.now();
    history.push({ at: now, done });
    while (history.length > 2 && now - history[0]!.at > RATE_WINDOW_MS) history.shift();
    const rate = ((done - history[0]!.done) * 1000) / (now - history[0]!.at);
    const parts = [
      `${number(results.size)}/${counted(files, 'file')}`,
      `${number(done)}/${counted(total, 'page')}`,
      `${rate.toFixed(rate < 10 ? 1 : 0)} pages/s`,
      ...(rate > 0 && total > done ? [`${duration((total - done) / rate)} left`] : []),
    ];
    if (!isTTY) return note(parts.join(', '));
    const filled = total > 0 ? Math.floor((BAR_WIDTH * done) / total) : 0;
    const line = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)}  ${parts.join('  ')}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  };
  const clear = (): void => void (isTTY && process.stderr.write('\r\x1b[K'));

  const timer = setInterval(draw, isTTY ? REDRAW_MS : LINE_EVERY_MS);
  return {
    [Symbol.dispose]() {
      clearInterval(timer);
      clear();
    },
  };
}
