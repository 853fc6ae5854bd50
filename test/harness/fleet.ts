import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { openBus } from '@pagelake/bus';
import { locationsOf, settingsFrom } from '@pagelake/config';
import { STAGE_NAMES } from '@pagelake/events';
import { Blobs, FolderStore } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { ROOT } from '../../tools/peers/cache.ts';
import '../support/clean-environment.ts';
import { CLI } from './cli.ts';

export const SERVICES = ['file-discovery', ...STAGE_NAMES] as const;
export const BUILT_CLI = join(ROOT, 'bin/pagelake.js');

export type Values = Record<string, string | number | boolean>;
export type Member = ReturnType<Fleet['spawn']>;

/** Polls until `check` holds. `what` completes "Gave up waiting until". */
export async function until(what: string, check: () => unknown, timeoutMs = 240_000) {
  for (const deadline = Date.now() + timeoutMs; !(await check()); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
  }
}

/** Processes of the command line that share their settings. Disposing of it kills those that are left. */
export class Fleet {
  readonly members: Member[] = [];
  readonly #values: Values;
  readonly #env: Record<string, string>;
  readonly #cli: string;

  constructor(values: Values, { env = {}, cli = CLI } = {}) {
    this.#values = values;
    this.#env = env;
    this.#cli = cli;
  }

  spawn(args: string[], values: Values = {}) {
    const settings = Object.entries({ ...this.#values, ...values });
    const variables = Object.fromEntries(settings.map(([key, value]) => [`PAGELAKE_${key.toUpperCase()}`, `${value}`]));
    const child = spawn(process.execPath, [this.#cli, ...args], {
      env: { ...process.env, ...this.#env, ...variables },
    });
    const lines: string[] = [];
    let stdout = '';
    createInterface(child.stderr).on('line', (line) => lines.push(line));
    child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
    const done = once(child, 'close').then(([code]) => ({ code, stdout, stderr: lines.join('\n') }));
    const member = {
      name: args[0] === 'service' ? args[1] : args[0],
      child,
      lines,
      done,
      isAlive: () => child.exitCode === null && child.signalCode === null,
      /** How many lines of its log have this message. */
      logged: (message: string) => lines.filter((line) => line.includes(`"msg":"${message}`)).length,
      stop: (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), done),
    };
    this.members.push(member);
    return member;
  }

  run(...args: string[]) {
    return this.spawn(args).done;
  }

  /** Resolves when the service has joined its group. */
  async service(name: string, values?: Values) {
    const member = this.spawn(['service', name], values);
    await until(`${name} has started`, () => member.logged('started') || !member.isAlive());
    if (!member.isAlive()) throw new Error(`${name} ended at once:\n${(await member.done).stderr}`);
    return member;
  }

  /** A bus in this process, on the fleet's topics. */
  async bus() {
    const settings = settingsFrom(this.#values);
    const blobs = new Blobs(new FolderStore(locationsOf(settings).blobs));
    const bus = await openBus(settings, blobs, createLogger('silent'));
    const isIdle = async () => Object.values(await bus.lag()).every((lag) => lag === 0);
    return Object.assign(bus, { blobs, isIdle, [Symbol.asyncDispose]: () => bus.close() });
  }

  async [Symbol.asyncDispose]() {
    await Promise.all(this.members.map((member) => member.stop('SIGKILL')));
  }
}
