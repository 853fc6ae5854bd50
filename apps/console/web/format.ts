import type { FileStatus, PageMethod } from '../src/api.ts';

const LOCALE = 'en';

export const STATUS_NAMES: Record<FileStatus, string> = {
  completed: 'Completed',
  partial: 'Partial',
  failed: 'Failed',
  processing: 'Processing',
  pending: 'Pending',
};

export const METHOD_NAMES: Record<PageMethod, string> = {
  text_layer: 'Text layer',
  tesseract: 'Tesseract',
  paddle: 'PP-OCR',
  claude: 'Claude',
  none: 'Blank or unread',
};

export const number = (value: number): string => value.toLocaleString(LOCALE, { maximumFractionDigits: 0 });

export const compact = (value: number): string => value.toLocaleString(LOCALE, { notation: 'compact' });

export const counted = (count: number, noun: string): string => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** A snake-case name as words. */
export const words = (name: string): string => name.replaceAll('_', ' ').replace(/^./, (first) => first.toUpperCase());

/** Never rounds to all or nothing. */
export function percent(share: number): string {
  if (share > 0 && share < 0.01) return '<1%';
  return share > 0.99 && share < 1 ? '>99%' : `${Math.round(share * 100)}%`;
}

export function dollars(value: number): string {
  const digits = value > 0 && value < 0.1 ? 4 : 2;
  return value.toLocaleString(LOCALE, { style: 'currency', currency: 'USD', maximumFractionDigits: digits });
}

export function size(bytes: number): string {
  const step = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${(bytes / 1000 ** step).toFixed(step < 2 ? 0 : 1)} ${['B', 'kB', 'MB', 'GB'][step]}`;
}

export function duration(seconds: number): string {
  if (seconds < 59.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function ago(time: string): string {
  const minutes = Math.floor((Date.now() - Date.parse(time)) / 60_000);
  if (minutes < 1) return 'just now';
  if (minutes < 60) return `${minutes} min ago`;
  if (minutes < 24 * 60) return `${Math.floor(minutes / 60)} h ago`;
  return new Date(time).toLocaleDateString(LOCALE, { dateStyle: 'medium' });
}

export function moment(time: string): string {
  return new Date(time).toLocaleString(LOCALE, { dateStyle: 'medium', timeStyle: 'medium', hourCycle: 'h23' });
}

export const clock = (time: Date): string => time.toLocaleTimeString(LOCALE, { timeStyle: 'short', hourCycle: 'h23' });

export const day = (time: Date): string => time.toLocaleDateString(LOCALE, { month: 'short', day: 'numeric' });
