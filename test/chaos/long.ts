// The long form of the chaos test, on the built command line.
// Usage: npm run test:chaos -- [--seed N] [--faults N] [--only kafka|local] [--cli FILE]
import { mkdtemp, realpath, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startKafka } from '../../tools/peers/kafka.ts';
import { BUILT_CLI } from '../harness/fleet.ts';
import { chaosOnKafka } from './on-kafka.ts';
import { chaosOnLocalLog } from './on-local-log.ts';
import type { Plan } from './scene.ts';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    faults: { type: 'string', default: '120' },
    only: { type: 'string' },
    cli: { type: 'string', default: BUILT_CLI },
  },
});

const FORMS = {
  async kafka(plan: Plan) {
    const kafka = await startKafka();
    return chaosOnKafka(kafka, plan).finally(() => kafka.stop());
  },
  local: chaosOnLocalLog,
};

for (const [name, chaos] of Object.entries(FORMS).filter(([form]) => form === (values.only ?? form))) {
  const folder = await realpath(await mkdtemp(join(tmpdir(), 'pagelake-chaos-')));
  const plan = { seed: Number(values.seed), faults: Number(values.faults), cli: values.cli, folder };
  console.log(`${name}: ${plan.faults} faults with seed ${plan.seed} in ${folder}`);
  const started = Date.now();
  const { problems, ...counts } = await chaos(plan);
  console.log({ ...counts, seconds: Math.round((Date.now() - started) / 1000) });
  if (problems.length === 0) {
    console.log('The tables equal those of a calm run.');
    await rm(folder, { recursive: true });
  } else {
    console.log(`${problems.length} problems. The folder is kept.\n${problems.slice(0, 20).join('\n')}`);
    process.exitCode = 1;
  }
}
