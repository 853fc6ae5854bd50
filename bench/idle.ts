// What each service costs while it has nothing to do, after it has worked on the samples. Linux only.
// Usage: npm run build && node bench/idle.ts
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BUILT_CLI, Fleet, SERVICES, until } from '../test/harness/fleet.ts';
import { SAMPLES_FOLDER } from '../test/pdf-fixtures/pdfs.ts';
import { startKafka } from '../tools/peers/kafka.ts';

const SETTLE_SECONDS = 10;
const MEASURE_SECONDS = 30;
const TICKS_PER_SECOND = 100;

/** User and system time of all threads: the 14th and 15th field. */
async function cpuSeconds(pid: number | undefined): Promise<number> {
  const fields = (await readFile(`/proc/${pid}/stat`, 'utf8')).replace(/^.*\) /, '').split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

const kafka = await startKafka();
const out = await mkdtemp(join(tmpdir(), 'pagelake-bench-'));
try {
  const values = { brokers: kafka.brokers, schema_registry: kafka.registry.url, source_volume_path: SAMPLES_FOLDER };
  await using fleet = new Fleet({ ...values, out }, { cli: BUILT_CLI });
  await using bus = await fleet.bus();
  const services = await Promise.all(SERVICES.map((name) => fleet.service(name)));
  await until('the samples are done', async () => (await bus.flow()).profiler.done > 0 && bus.isIdle());
  await sleep(SETTLE_SECONDS * 1000);

  const sample = (): Promise<number[]> => Promise.all(services.map(({ child }) => cpuSeconds(child.pid)));
  const before = await sample();
  await sleep(MEASURE_SECONDS * 1000);
  const after = await sample();
  for (const [index, name] of SERVICES.entries()) {
    const percent = (100 * (after[index] - before[index])) / MEASURE_SECONDS;
    console.log(`${name.padEnd(16)} ${percent.toFixed(2)}% of a core (target: under 2%)`);
  }
} finally {
  await Promise.all([kafka.stop(), rm(out, { recursive: true, force: true })]);
}
