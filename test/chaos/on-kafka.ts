import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaPeer } from '../../tools/peers/kafka.ts';
import { SERVICES, until, type Member } from '../harness/fleet.ts';
import { differences, lastingRows } from '../harness/lasting-rows.ts';
import { sceneOf, sizeOf, type Plan } from './scene.ts';

const REPLICAS = 2;
const KILLS_PER_RESIZE = 4;
const KILLS_PER_BROKER_RESTART = 25;
/** How long a kill waits for its stage to have unfinished events. */
const AMBUSH_MS = 4000;
const SETTLE_MS = 300_000;

/** Feeds files to two replicas of each service while it kills them, resizes them and restarts the broker. */
export async function chaosOnKafka(kafka: KafkaPeer, plan: Plan) {
  await using scene = await sceneOf(plan, {
    brokers: kafka.brokers,
    schema_registry: kafka.registry.url,
    topic_prefix: `chaos${plan.seed}.`,
    topic_partitions: 4,
    kafka_session_timeout_seconds: 4,
    trigger_interval_seconds: 0.5,
    settle_seconds: 0.2,
    commit_interval_seconds: 0.3,
  });
  const { fleet, roll } = scene;
  await using bus = await fleet.bus();
  const ended = new Set<Member>();
  const stopped: Member[] = [];
  const count = { kills: 0, killsWithWorkPending: 0, added: 0, removed: 0, brokerRestarts: 0 };
  const replicas = (name: string) => fleet.members.filter((member) => member.name === name && !ended.has(member));
  const add = (name: string) => fleet.spawn(['service', name]);

  async function workingReplica(name: string) {
    const working = () => replicas(name).filter((member) => member.logged('started'));
    await until(`a replica of ${name} works`, () => working().length > 0);
    const member = working()[roll(1000) % working().length];
    ended.add(member);
    return member;
  }

  async function kill(name: (typeof SERVICES)[number]) {
    const victim = await workingReplica(name);
    await scene.addFile();
    await scene.addFile();
    const isBusy = async () => name !== 'file-discovery' && (await bus.lag())[name] > 0;
    if (name !== 'file-discovery') await until('it is busy', isBusy, AMBUSH_MS).catch(() => undefined);
    await sleep(roll(name === 'file-discovery' ? 1000 : 150));
    count.killsWithWorkPending += Number(await isBusy());
    await victim.stop('SIGKILL');
    count.kills++;
    add(name);
  }

  async function remove(name: string) {
    const member = await workingReplica(name);
    member.child.kill('SIGTERM');
    stopped.push(member);
    count.removed++;
  }

  for (const name of SERVICES) for (let replica = 0; replica < REPLICAS; replica++) add(name);
  let round: (typeof SERVICES)[number][] = [];
  let enlarged: string | undefined;
  while (count.kills < plan.kills) {
    if (round.length === 0) round = [...SERVICES];
    await kill(round.splice(roll(round.length), 1)[0]);
    if (count.kills % KILLS_PER_RESIZE === 1) {
      add((enlarged = SERVICES[roll(SERVICES.length)]));
      count.added++;
    }
    if (count.kills % KILLS_PER_RESIZE === 3 && enlarged) await remove(enlarged);
    if (count.kills % KILLS_PER_BROKER_RESTART === 4) {
      await kafka.stopBroker(count.brokerRestarts++ % 2 === 0 ? 'SIGKILL' : 'SIGTERM');
      await scene.addFile();
      await kafka.startBroker();
    }
  }

  const calm = await scene.calmRows();
  const hasSettled = async () => (await bus.isIdle()) && differences(calm, await lastingRows(scene.out)).length === 0;
  // A failure to settle shows below, with the rows that are wrong.
  await until('it has settled', async () => (await hasSettled()) || sleep(1000), SETTLE_MS).catch(() => undefined);
  const left = fleet.members.filter((member) => !ended.has(member));
  const problems = left.filter((member) => !member.isAlive()).map(({ name }) => `${name} ended by itself`);
  await until('all have started', () => left.every((member) => member.logged('started') || !member.isAlive()));
  for (const member of left) member.child.kill('SIGTERM');
  for (const { name, done } of [...stopped, ...left]) {
    const { code, stderr } = await done;
    if (code !== 0) problems.push(`${name} ended with ${code}: ${stderr.slice(-1000)}`);
  }
  for (const { stage, cause } of await bus.deadLetters()) problems.push(`dead letter from ${stage}: ${cause}`);
  problems.push(...differences(calm, await lastingRows(scene.out)));
  return { ...count, ...sizeOf(calm), problems };
}
