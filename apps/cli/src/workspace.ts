import { existsSync } from 'node:fs';
import { openBus, type Bus, type OpenOptions } from '@pagelake/bus';
import { locationsOf, type Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { Tombstones } from '@pagelake/forget/tombstones';
import type { Lake } from '@pagelake/lake';
import type { StageResources } from '@pagelake/stage';
import { Blobs, openStore } from '@pagelake/storage';
import { createLogger, type Logger } from '@pagelake/telemetry';
import { openLake } from './open-lake.ts';
import { note } from './output/terminal.ts';

/** The stores and tables that the settings name. Opening them creates nothing. */
export interface Workspace extends StageResources, AsyncDisposable {
  lake: Lake;
  tombstones: Tombstones;
}

/** A service logs JSON. A command that a person runs prints only warnings, as plain lines, unless asked for logs. */
export async function openWorkspace(settings: Settings, { service = false } = {}): Promise<Workspace> {
  const { blobs, state, privacy } = locationsOf(settings);
  const log = service || settings.log_level ? createLogger(settings.log_level ?? 'info') : plainWarnings();
  const lake = await openLake(settings, (message) => log.warn(message));
  return {
    settings,
    lake,
    blobs: new Blobs(await openStore(blobs, settings)),
    state: await openStore(state, settings),
    tombstones: new Tombstones(await openStore(privacy, settings)),
    log,
    [Symbol.asyncDispose]: () => lake.close(),
  };
}

export async function connect(
  { settings, blobs, log }: Workspace,
  options?: OpenOptions,
): Promise<Bus & AsyncDisposable> {
  const bus = await openBus(settings, blobs, log, options);
  return Object.assign(bus, { [Symbol.asyncDispose]: () => bus.close() });
}

export const onKafka = (settings: Settings): boolean => settings.brokers.length > 0;

/** For commands that would otherwise find nothing in a mistyped folder, and call that success. */
export function requireLog(settings: Settings): void {
  const { checkpoints } = locationsOf(settings);
  if (onKafka(settings) || existsSync(checkpoints)) return;
  throw new PagelakeError('halt', 'no_lake', `There is no local log in ${checkpoints}. Check --out, or add --brokers.`);
}

function plainWarnings(): Logger {
  return createLogger('warn', {
    write(line) {
      const { msg, file, page } = JSON.parse(line) as { msg: string; file?: string; page?: number };
      note(file ? `${file}${page ? `, page ${page}` : ''}: ${msg}` : msg);
    },
  });
}
