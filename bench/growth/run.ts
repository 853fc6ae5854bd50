// The memory of discovery and of the commands that walk pdf_source, on a made-up lake and on one ten times as large.
// Usage: node bench/growth/run.ts [FILES [CASE...]]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { openDeltaLake } from '@pagelake/lake/delta-lake';
import { freshFolder } from '../speed/measure.ts';
import { CASES } from './cases.ts';
import { fillInbox, fillTable } from './made-up.ts';

const TARGET_BYTES = 100;
/** The heap flags of bin/pagelake.js. Buffers are freed during a collection, so that a sample does not count dead ones. */
const FLAGS = [
  '--max-semi-space-size=16',
  '--initial-old-space-size=48',
  '--heap-growing-percent=20',
  '--expose-gc',
  '--no-concurrent-array-buffer-sweeping',
];

const [count = '100000', ...chosen] = process.argv.slice(2);
const names = chosen.length > 0 ? chosen : Object.keys(CASES);
const sizes = [Number(count), 10 * Number(count)] as const;
const folders = sizes.map(() => freshFolder());
for (const [index, folder] of folders.entries()) {
  const lake = await openDeltaLake(settingsFrom({ out: join(folder, 'lake') }));
  if (names.some((name) => !CASES[name]?.emptyLake)) await fillTable(lake, folder, sizes[index]!);
  await lake.close();
}

type Figures = Record<'live' | 'resident' | 'cpu' | 'listings', number>;
const megabytes = (bytes: number): number => Math.round(bytes / 2 ** 20);
console.log(`At ${sizes.join(' and ')} files. The target is under ${TARGET_BYTES} live bytes for each further file.`);
for (const name of names) {
  const [small, large] = folders.map((folder, index) => {
    if (name === 'prune') fillInbox(folder, sizes[index]! - 1);
    const args = [...FLAGS, join(import.meta.dirname, 'one-case.ts'), name, folder, String(sizes[index])];
    return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as Figures;
  }) as [Figures, Figures];
  const both = (key: 'live' | 'resident'): string => {
    const each = Math.round((large[key] - small[key]) / (sizes[1] - sizes[0]));
    if (key === 'live' && each >= TARGET_BYTES) process.exitCode = 1;
    return `${key} ${megabytes(small[key])} and ${megabytes(large[key])} MB (${each} bytes a file)`;
  };
  const listings = large.listings > 0 ? `, ${small.listings} and ${large.listings} listings` : '';
  console.log(
    `${name}: ${both('live')}, ${both('resident')}, CPU ${small.cpu.toFixed(1)} and ${large.cpu.toFixed(1)} s${listings}`,
  );
}
