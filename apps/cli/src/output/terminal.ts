import { once } from 'node:events';

/** Control characters and the marks that reorder text. A document or a file name could use them on a terminal. */
const UNSAFE = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;

export const printable = (text: string): string => text.replaceAll(UNSAFE, '\ufffd');

export const oneLine = (text: string): string => printable(text.replaceAll(/\s+/g, ' ').trim());

export const cellText = (value: unknown): string =>
  typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');

/** JSON with the same characters escaped rather than replaced, so that nothing is lost. */
export function toJson(value: unknown, indent?: number): string {
  const escape = (mark: string): string => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, indent).replaceAll(UNSAFE, escape);
}

/** A result, on standard output. */
export function say(...lines: string[]): void {
  process.stdout.write(`${printable(lines.join('\n'))}\n`);
}

/** Progress or a warning, on standard error. It takes the place of a progress bar, which is drawn again later. */
export function note(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(text)}\n`);
}

export async function writeAll(chunks: AsyncIterable<string | Buffer>): Promise<void> {
  for await (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}

/** Undefined when standard output is no terminal. */
export const terminalWidth = (): number | undefined =>
  process.stdout.isTTY ? process.stdout.columns || 80 : undefined;
