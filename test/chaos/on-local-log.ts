import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../harness/fleet.ts';
import { differences, lastingRows } from '../harness/lasting-rows.ts';
import { sceneOf, sizeOf, type Plan } from './scene.ts';

/** From the first event handled, a run of two new files lasts about this long. */
const LATEST_KILL_MS = 1500;

/** Kills one `pagelake run` after another in the middle of its work, and lets the last one finish. */
export async function chaosOnLocalLog(plan: Plan) {
  await using scene = await sceneOf(plan, { commit_interval_seconds: 0.1 });
  const problems: string[] = [];
  const check = ({ code, stderr }: { code: number | null; stderr: string }) => {
    if (code !== 0 && code !== 3) problems.push(`run ended with ${code}: ${stderr.slice(-1000)}`);
  };
  let kills = 0;
  while (kills < plan.faults && problems.length === 0) {
    await scene.addFile();
    await scene.addFile();
    const run = scene.fleet.spawn(['run']);
    await until('the run is at work', () => run.logged('handled') || !run.isAlive());
    await sleep(scene.roll(LATEST_KILL_MS));
    const outcome = await run.stop('SIGKILL');
    if (outcome.code === null) kills++;
    else check(outcome);
  }
  check(await scene.fleet.run('run'));

  await using bus = await scene.fleet.bus();
  // An event that is killed in run after run before it can finish looks like one that crashes the process.
  const letters = await bus.deadLetters();
  const setAside = letters.length;
  if (setAside > 0 && letters.every(({ cause }) => cause.includes('process died under it')))
    check(await scene.fleet.run('dlq', 'retry'));
  for (const { stage, cause } of await bus.deadLetters()) problems.push(`dead letter from ${stage}: ${cause}`);
  const calm = await scene.calmRows();
  problems.push(...differences(calm, await lastingRows(scene.out)));
  return { kills, setAside, ...sizeOf(calm), problems };
}
