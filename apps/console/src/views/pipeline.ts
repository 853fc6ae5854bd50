import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus, Flow } from '@pagelake/bus';
import { STAGE_NAMES, type StageName } from '@pagelake/events';
import type { Pipeline, StageFlow } from '../api.ts';

/** Browser tabs share one look at the bus. */
const LOOK_EVERY_MS = 1000;
const TREND_MS = 120_000;
/** Offsets move in steps, so a rate over less than this jumps about. */
const RATE_MS = 15_000;
/** Longer than a stage's default waits between tries, which hold its offset back. */
const STALL_MS = 120_000;

type Flows = Record<StageName, Flow>;

interface Look {
  at: number;
  flows: Flows;
}

/** Works out rates from the stages' offsets, which any process can see on either transport. */
export class PipelineMeter {
  readonly #bus: Pick<Bus, 'flow' | 'deadLetters'>;
  readonly #transport: Pipeline['transport'];
  readonly #inbox: () => Promise<number | null>;
  readonly #movedAt = new Map<StageName, { at: number; done: number }>();
  #looks: Look[] = [];
  #latest: Promise<Pipeline> | undefined;
  #freshUntil = 0;

  constructor(
    bus: Pick<Bus, 'flow' | 'deadLetters'>,
    transport: Pipeline['transport'],
    inbox: () => Promise<number | null>,
  ) {
    this.#bus = bus;
    this.#transport = transport;
    this.#inbox = inbox;
  }

  read(): Promise<Pipeline> {
    if (this.#latest && Date.now() < this.#freshUntil) return this.#latest;
    this.#freshUntil = Infinity;
    this.#latest = this.#look().finally(() => (this.#freshUntil = Date.now() + LOOK_EVERY_MS));
    return this.#latest;
  }

  async #look(): Promise<Pipeline> {
    // A store that is away must not hide the stages.
    const counting = Promise.race([this.#inbox().catch(() => null), sleep(LOOK_EVERY_MS, null, { ref: false })]);
    const [flows, letters, inbox] = await Promise.all([this.#bus.flow(), this.#bus.deadLetters(), counting]);
    const at = Date.now();
    this.#looks = [...this.#looks.filter((look) => at - look.at <= TREND_MS), { at, flows }];
    // Whatever reaches the profiler's topic was put there by discovery.
    const submitted = ({ profiler }: Flows): number => profiler.done + profiler.lag;
    const found = this.#rates(submitted);
    const discovery: StageFlow = {
      name: 'file-discovery',
      lag: inbox,
      state: found.rate || inbox ? 'working' : 'idle',
      ...found,
    };
    const stages = STAGE_NAMES.map((name) => {
      const rates = this.#rates((all) => all[name].done);
      return { name, lag: flows[name].lag, state: this.#stateOf(name, flows[name], rates.rate), ...rates };
    });
    return { transport: this.#transport, stages: [discovery, ...stages], dead_letters: letters.length };
  }

  #rates(countIn: (flows: Flows) => number): Pick<StageFlow, 'rate' | 'trend'> {
    const trend = this.#looks.slice(1).map((to, before) => {
      const from = this.#looks.slice(0, before).find(({ at }) => to.at - at <= RATE_MS) ?? this.#looks[before] ?? to;
      // A replay moves offsets back.
      return (1000 * Math.max(0, countIn(to.flows) - countIn(from.flows))) / (to.at - from.at);
    });
    return { rate: trend.at(-1) ?? null, trend };
  }

  #stateOf(stage: StageName, { done, lag, members }: Flow, rate: number | null): StageFlow['state'] {
    if (lag === 0) {
      this.#movedAt.delete(stage);
      // Between runs on the local log nothing is meant to be running.
      if (members === 0) return this.#transport === 'kafka' ? 'stopped' : 'idle';
      return rate ? 'working' : 'idle';
    }
    const now = Date.now();
    const last = this.#movedAt.get(stage);
    const moved = last?.done === done ? last : { at: now, done };
    this.#movedAt.set(stage, moved);
    if (members === 0) return 'stopped';
    return now - moved.at > STALL_MS ? 'stalled' : 'working';
  }
}
