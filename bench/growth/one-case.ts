// Runs one case in a process of its own, under --expose-gc, and prints what it took as JSON.
import { join } from 'node:path';
import { settingsFrom } from '@pagelake/config';
import { openWorkspace } from '../../apps/cli/src/workspace.ts';
import { CASES } from './cases.ts';
import { listingOf } from './made-up.ts';

const SAMPLE_EVERY_MS = 400;

const [name, folder, count] = process.argv.slice(2) as [string, string, string];
const { settings, emptyLake, run } = CASES[name]!;
const files = Number(count);
await using workspace = await openWorkspace(
  settingsFrom({ out: join(folder, emptyLake ? 'empty' : 'lake'), ...settings }),
);

let live = 0;
function sample(): void {
  gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  live = Math.max(live, heapUsed + arrayBuffers);
}
sample();
const sampler = setInterval(sample, SAMPLE_EVERY_MS);
const listing = listingOf(folder, files);
await run({ workspace, folder, files, listing }).finally(() => clearInterval(sampler));
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
console.log(
  JSON.stringify({ live, resident: maxRSS * 1024, cpu: (userCPUTime + systemCPUTime) / 1e6, listings: listing.scans }),
);
