import type { Metadata } from './actions.ts';

export const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** Names the column that rows are replaced by. */
export const KEY_PROPERTY = 'pagelake.key';
export const CHANGE_FEED_PROPERTY = 'delta.enableChangeDataFeed';
export const RETENTION_PROPERTY = 'delta.deletedFileRetentionDuration';

const UNITS: Record<string, number> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
};

export function isEnabled(metadata: Metadata, property: string, byDefault = false): boolean {
  return (metadata.configuration?.[property] ?? String(byDefault)).toLowerCase() === 'true';
}

/** How long a checkpoint remembers a removed file. */
export function tombstoneRetention(metadata: Metadata): number {
  return ownRetention(metadata) ?? 7 * DAY;
}

/** How long the table's owner wants removed files kept, if the table says. */
export function ownRetention(metadata: Metadata): number | undefined {
  const interval = metadata.configuration?.[RETENTION_PROPERTY];
  return interval == null ? undefined : duration(interval);
}

/** With `checkpointProtection`, the log before this version may only be cleaned up all at once. */
export function protectedBefore(metadata: Metadata): number {
  return Number(metadata.configuration?.['delta.requireCheckpointProtectionBeforeVersion'] ?? 0);
}

export function logRetention(metadata: Metadata): number {
  if (!isEnabled(metadata, 'delta.enableExpiredLogCleanup', true)) return Infinity;
  return duration(metadata.configuration?.['delta.logRetentionDuration'] ?? 'interval 30 days');
}

/** Milliseconds. What cannot be understood counts as for ever, so that nothing is deleted early. */
export function duration(interval: string): number {
  const terms = [...interval.toLowerCase().matchAll(/(?<![\d.])([\d.]+)\s*([a-z]+?)s?\b/g)];
  const total = terms.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? NaN), 0);
  return terms.length === 0 || Number.isNaN(total) ? Infinity : total;
}
