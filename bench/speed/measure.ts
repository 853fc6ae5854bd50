import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../tools/peers/cache.ts';
import { median } from '../median.ts';

export interface Measurement {
  seconds: number;
  /** The process's peak resident memory. Linux only. */
  megabytes: number;
  /** The CPU time of all its threads, and of the main thread alone, at most one sample before its end. Linux only. */
  cpuSeconds?: number;
  mainThreadSeconds?: number;
  stdout: string;
}

const SAMPLE_EVERY_MS = 50;
/** The unit of the times in /proc. */
const TICKS_A_SECOND = 100;

export const commandOf = (checkout: string): string[] => [process.execPath, join(checkout, 'bin/pagelake.js')];
export const PAGELAKE = commandOf(ROOT);

const work = mkdtempSync(join(tmpdir(), 'pagelake-bench-'));
process.on('exit', () => rmSync(work, { recursive: true, force: true }));

export const freshFolder = (): string => mkdtempSync(join(work, 'f'));

/** Runs a command to its end. An exit status that is not allowed is an error, so a broken run cannot pass as quick. */
export async function measure([program, ...args]: string[], allowed = [0]): Promise<Measurement> {
  const started = performance.now();
  const child = spawn(program!, args, { cwd: ROOT, stdio: ['ignore', 'pipe', 'pipe'] });
  let [stdout, stderr, megabytes] = ['', '', 0];
  child.stdout.on('data', (text) => (stdout += text));
  child.stderr.on('data', (text) => (stderr += text));
  let [cpuSeconds, mainThreadSeconds] = [0, 0];
  const watcher = setInterval(() => {
    megabytes = peakMegabytes(child.pid) ?? megabytes;
    cpuSeconds = cpuSecondsIn(`/proc/${child.pid}/stat`) ?? cpuSeconds;
    mainThreadSeconds = cpuSecondsIn(`/proc/${child.pid}/task/${child.pid}/stat`) ?? mainThreadSeconds;
  }, SAMPLE_EVERY_MS);
  const [code] = await once(child, 'close').finally(() => clearInterval(watcher));
  if (!allowed.includes(code)) throw new Error(`${args.join(' ')} exited with ${code}\n${stdout}${stderr}`);
  return { seconds: (performance.now() - started) / 1000, megabytes, cpuSeconds, mainThreadSeconds, stdout };
}

function cpuSecondsIn(path: string): number | undefined {
  try {
    // User and system time are the 12th and 13th fields after the name, which may hold spaces.
    const fields = readFileSync(path, 'utf8').split(') ').at(-1)!.split(' ');
    return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
  } catch {
    return undefined;
  }
}

function peakMegabytes(pid: number | undefined): number | undefined {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024;
  } catch {
    return undefined;
  }
}

/** Runs the contenders in turn, so that a change in the machine's speed meets them alike, and gives their medians. */
export async function inTurn<N extends string>(
  rounds: number,
  contenders: Record<N, () => Promise<Measurement>>,
): Promise<Record<N, Measurement>> {
  const entries = Object.entries<() => Promise<Measurement>>(contenders);
  const results = entries.map((): Measurement[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, [, contender]] of entries.entries()) results[index]!.push(await contender());
  }
  const medians = results.map((all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    megabytes: median(all.map(({ megabytes }) => megabytes)),
    cpuSeconds: median(all.map(({ cpuSeconds = 0 }) => cpuSeconds)),
    mainThreadSeconds: median(all.map(({ mainThreadSeconds = 0 }) => mainThreadSeconds)),
    stdout: all.at(-1)!.stdout,
  }));
  return Object.fromEntries(entries.map(([name], index) => [name, medians[index]])) as Record<N, Measurement>;
}

export function report(work: string, ours: number, theirs: number, unit: string, target: number): void {
  const ratio = ours / theirs;
  const figures = `${ours.toFixed(unit === 's' ? 2 : 0)} ${unit} against ${theirs.toFixed(unit === 's' ? 2 : 0)} ${unit}`;
  console.log(`${work}: ${figures}, ratio ${ratio.toFixed(3)} (aim ${target}: ${ratio <= target ? 'met' : 'MISSED'})`);
}
