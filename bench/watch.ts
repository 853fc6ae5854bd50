// A watcher with default settings against a plain run, on small files that have only just been written.
// Usage: node bench/watch.ts [FILES [ROUNDS]]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { proseFolder } from './speed/inputs.ts';
import { freshFolder, inTurn, measure, PAGELAKE, type Measurement } from './speed/measure.ts';

const FILES = Number(process.argv[2] ?? 1500);
const ROUNDS = Number(process.argv[3] ?? 3);
const TARGET_SHARE = 0.8;

const command = async (): Promise<string[]> => [
  ...PAGELAKE,
  'run',
  await proseFolder(FILES, 1),
  '--out',
  freshFolder(),
];

/** From the start of the process until it has reported the last file as stored. */
async function watched([program, ...args]: string[]): Promise<Measurement> {
  const started = performance.now();
  const child = spawn(program!, [...args, '--watch'], { stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(child, 'close');
  let [completed, seconds] = [0, 0];
  for await (const line of createInterface(child.stderr)) {
    if (/^(failed|partial) /.test(line)) child.kill();
    if (!line.startsWith('completed ') || ++completed < FILES) continue;
    seconds = (performance.now() - started) / 1000;
    child.kill();
  }
  await closed;
  if (completed !== FILES) throw new Error(`The watcher completed ${completed} of ${FILES} files.`);
  return { seconds, megabytes: 0, stdout: '' };
}

const { run, watch } = await inTurn(ROUNDS, {
  run: async () => measure(await command()),
  watch: async () => watched(await command()),
});
const rate = ({ seconds }: Measurement): string => `${seconds.toFixed(1)} s (${Math.round(FILES / seconds)} a second)`;
const share = run.seconds / watch.seconds;
console.log(`${FILES} files: the watcher took ${rate(watch)}, and a run ${rate(run)}.`);
console.log(`That is ${Math.round(100 * share)}% of the run's rate. The target is at least ${100 * TARGET_SHARE}%.`);
if (share < TARGET_SHARE) process.exitCode = 1;
