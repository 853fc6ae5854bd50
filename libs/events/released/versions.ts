import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The build copies the folders beside the bundle, so this holds there too. */
export function folderOf(topic: string): string {
  return join(import.meta.dirname, topic);
}

/** A topic's released schemas, oldest first. */
export function released(topic: string): unknown[] {
  const schemas: unknown[] = [];
  const next = (): string => join(folderOf(topic), `v${schemas.length + 1}.avsc`);
  while (existsSync(next())) schemas.push(JSON.parse(readFileSync(next(), 'utf8')));
  return schemas;
}
