import { setTimeout as sleep } from 'node:timers/promises';
import type { KafkaPeer } from '../../tools/peers/kafka.ts';
import { SERVICES, until, type Member } from '../harness/fleet.ts';
import { differences, lastingRows } from '../harness/lasting-rows.ts';
import { sceneOf, sizeOf, type Plan } from './scene.ts';

const REPLICAS = 2;
const SESSION_SECONDS = 3;
/** A freeze lasts for the session and this much more, at least and at most. */
const OVERSTAY_MS = [1000, 4000];
const KILLS_PER_RESIZE = 4;
const FAULTS_PER_BROKER_RESTART = 100;
/** How long a kill or a freeze waits for its stage to have unfinished events. */
const AMBUSH_MS = 1200;
const SETTLE_MS = 300_000;

type Service = (typeof SERVICES)[number];

/**
 * Feeds files to two replicas of each service, and deals them faults from a shuffled deck. Each deck kills and freezes
 * every service once, spoils two files and forgets two. In between, replicas come and go and the broker restarts.
 */
export async function chaosOnKafka(kafka: KafkaPeer, plan: Plan) {
  await using scene = await sceneOf(plan, {
    brokers: kafka.brokers,
    schema_registry: kafka.registry.url,
    topic_prefix: `chaos${plan.seed}.`,
    topic_partitions: 4,
    kafka_session_timeout_seconds: SESSION_SECONDS,
    trigger_interval_seconds: 0.5,
    settle_seconds: 0.2,
    commit_interval_seconds: 0.3,
  });
  const { fleet, roll } = scene;
  await using bus = await fleet.bus();
  const [ended, frozen] = [new Set<Member>(), new Set<Member>()];
  const stopped: Member[] = [];
  const [thaws, forgets]: Promise<unknown>[][] = [[], []];
  const problems: string[] = [];
  const faults = { kills: 0, freezes: 0, spoiled: 0, forgotten: 0, brokerRestarts: 0 };
  const count = { hitsWithWorkPending: 0, added: 0, removed: 0 };
  const dealt = () => Object.values(faults).reduce((sum, some) => sum + some);
  const services = () => fleet.members.filter(({ name }) => name !== 'forget');
  const add = (name: string) => fleet.spawn(['service', name]);
  let enlarged: Service | undefined;

  async function workingReplica(name: string) {
    const isFree = (member: Member) => member.name === name && !ended.has(member) && !frozen.has(member);
    const working = () => fleet.members.filter((member) => isFree(member) && member.logged('started'));
    await until(`a replica of ${name} works`, () => working().length > 0);
    return working()[roll(1000) % working().length];
  }

  /** Returns a replica at a moment when its stage has work, if that comes soon. */
  async function ambush(name: Service) {
    const victim = await workingReplica(name);
    await scene.addFile();
    const isBusy = async () => name !== 'file-discovery' && (await bus.lag())[name] > 0;
    if (name !== 'file-discovery') await until('it is busy', isBusy, AMBUSH_MS).catch(() => undefined);
    await sleep(roll(name === 'file-discovery' ? 1000 : 150));
    count.hitsWithWorkPending += Number(await isBusy());
    return victim;
  }

  async function kill(name: Service) {
    const victim = await ambush(name);
    ended.add(victim);
    await victim.stop('SIGKILL');
    add(name);
    if (++faults.kills % KILLS_PER_RESIZE === 1) {
      add((enlarged = SERVICES[roll(SERVICES.length)]));
      count.added++;
    } else if (faults.kills % KILLS_PER_RESIZE === 3 && enlarged) {
      const member = await workingReplica(enlarged);
      ended.add(member);
      member.child.kill('SIGTERM');
      stopped.push(member);
      count.removed++;
    }
  }

  async function freeze(name: Service) {
    const victim = await ambush(name);
    frozen.add(victim);
    victim.child.kill('SIGSTOP');
    const lengthMs = SESSION_SECONDS * 1000 + OVERSTAY_MS[0] + roll(OVERSTAY_MS[1] - OVERSTAY_MS[0]);
    thaws.push(sleep(lengthMs).then(() => (victim.child.kill('SIGCONT'), frozen.delete(victim))));
    faults.freezes++;
  }

  async function spoil() {
    scene.spoilFile();
    faults.spoiled++;
  }

  async function forget() {
    await scene.addFile();
    const path = await scene.retireFile();
    const check = ({ code, stderr }) =>
      code === 0 || problems.push(`forget ended with ${code}: ${stderr.slice(-1000)}`);
    forgets.push(fleet.run('forget', path).then(check));
    faults.forgotten++;
  }

  async function restartBroker() {
    // Unlike a service, a command does not wait out an outage.
    await Promise.all(forgets);
    await kafka.stopBroker(faults.brokerRestarts++ % 2 === 0 ? 'SIGKILL' : 'SIGTERM');
    await scene.addFile();
    await kafka.startBroker();
    await until('the broker answers', () => bus.lag().catch(() => false));
  }

  for (const name of SERVICES) for (let replica = 0; replica < REPLICAS; replica++) add(name);
  await scene.addFile();
  await scene.addFile();
  for (let deck: (() => Promise<void>)[] = []; dealt() < plan.faults;) {
    if (deck.length === 0) {
      deck = [...SERVICES.flatMap((name) => [() => kill(name), () => freeze(name)]), spoil, spoil, forget, forget];
    }
    await (dealt() % FAULTS_PER_BROKER_RESTART === 10 ? restartBroker : deck.splice(roll(deck.length), 1)[0])();
  }
  await Promise.all([...thaws, ...forgets]);

  const calm = await scene.calmRows();
  const hasSettled = async () => (await bus.isIdle()) && differences(calm, await lastingRows(scene.out)).length === 0;
  // A failure to settle shows below, with the rows that are wrong.
  await until('it has settled', async () => (await hasSettled()) || sleep(1000), SETTLE_MS).catch(() => undefined);
  const left = services().filter((member) => !ended.has(member));
  problems.push(...left.filter((member) => !member.isAlive()).map(({ name }) => `${name} ended by itself`));
  await until('all have started', () => left.every((member) => member.logged('started') || !member.isAlive()));
  for (const member of left) member.child.kill('SIGTERM');
  for (const { name, done } of [...stopped, ...left]) {
    const { code, stderr } = await done;
    if (code !== 0) problems.push(`${name} ended with ${code}: ${stderr.slice(-1000)}`);
  }
  for (const { stage, cause } of await bus.deadLetters()) problems.push(`dead letter from ${stage}: ${cause}`);
  problems.push(...differences(calm, await lastingRows(scene.out)));
  const evictions = services().reduce((sum, member) => sum + member.logged('Evicted from the group'), 0);
  return { faults: dealt(), ...faults, ...count, evictions, ...sizeOf(calm), problems };
}
