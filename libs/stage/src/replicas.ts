import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { shapingOf, VERSION } from '@pagelake/config';
import { messageOf } from '@pagelake/errors';
import type { Store } from '@pagelake/storage';
import type { StageResources } from './stage.ts';

const FOLDER = 'v1/replicas/';
const RENEW_MS = 20_000;
/** A replica that has missed three renewals has been killed. */
const GONE_AFTER_MS = 3 * RENEW_MS;
const REMOVED_AFTER_MS = 3_600_000;

interface Replica {
  stage: string;
  name: string;
  /** Its version, and the settings that shape its rows. */
  values: Record<string, unknown>;
}

export interface Disagreement {
  stage: string;
  /** A setting, or `version`. */
  setting: string;
  values: { value: unknown; replicas: string[] }[];
}

/** Tells through the state store which settings this process runs a stage with. The result withdraws the notice. */
export async function announceReplica(
  stage: string,
  { settings, state, log }: StageResources,
): Promise<() => Promise<void>> {
  const key = `${FOLDER}${stage}-${randomUUID()}.json`;
  const values = { version: VERSION, ...shapingOf(settings, stage) };
  const notice = Buffer.from(JSON.stringify({ stage, name: `${hostname()}:${process.pid}`, values } satisfies Replica));
  // The notice only serves a warning, so no failure here may stop the stage.
  const ignore = (error: unknown): void => log.debug(`The replica's notice was not updated: ${messageOf(error)}`);
  let written = state.put(key, notice).catch(ignore);
  const timer = setInterval(() => (written = state.put(key, notice).catch(ignore)), RENEW_MS).unref();
  await Promise.all([written, removeAbandoned(state).catch(ignore)]);
  return async () => {
    clearInterval(timer);
    await written.then(() => state.delete(key)).catch(ignore);
  };
}

/** The settings in which the running replicas of a stage differ. */
export async function disagreements(state: Store): Promise<Disagreement[]> {
  const running: Replica[] = [];
  for await (const { key, modifiedAt } of state.list(FOLDER)) {
    const notice = modifiedAt > Date.now() - GONE_AFTER_MS && (await state.get(key));
    if (notice) running.push(JSON.parse(String(notice)) as Replica);
  }
  return [...Map.groupBy(running, ({ stage }) => stage)].flatMap(([stage, replicas]) =>
    [...new Set(replicas.flatMap(({ values }) => Object.keys(values)))].flatMap((setting) => {
      const camps = Map.groupBy(replicas, ({ values }) => JSON.stringify(values[setting] ?? null));
      const values = [...camps].map(([json, own]) => ({
        value: JSON.parse(json) as unknown,
        replicas: own.map(({ name }) => name),
      }));
      return camps.size > 1 ? [{ stage, setting, values }] : [];
    }),
  );
}

async function removeAbandoned(state: Store): Promise<void> {
  for await (const { key, modifiedAt } of state.list(FOLDER)) {
    if (modifiedAt < Date.now() - REMOVED_AFTER_MS) await state.delete(key);
  }
}
