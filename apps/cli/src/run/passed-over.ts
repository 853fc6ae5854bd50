import type { Settings } from '@pagelake/config';
import { formatOfType, type Format, type Source } from '@pagelake/sources';
import { counted, number } from '../output/words.ts';

/** Files of one type that the inputs held and did not yield. */
export interface PassedOverType {
  /** The ending of their names, or `''`. */
  type: string;
  files: number;
  /** The value of `--formats` that reads them. Null where there is no reader. */
  format: Format | null;
}

const TYPES_NAMED = 12;

/** The most frequent type comes first. */
export function passedOverIn(source: Source | undefined): PassedOverType[] {
  return [...(source?.passedOver?.() ?? [])]
    .map(([type, files]) => ({ type, files, format: formatOfType(type) ?? null }))
    .sort((a, b) => b.files - a.files || (a.type < b.type ? -1 : 1));
}

export function passedOverLines(types: PassedOverType[], { formats, include }: Settings): string[] {
  const readable = types.filter(({ format }) => format !== null);
  const others = types.filter(({ format }) => format === null);
  // The flag replaces the default, so it has to name what this run took as well.
  const taken = formats.length + include.length > 0 ? formats : ['pdf', 'image'];
  const flag = `--formats ${[...new Set([...taken, ...readable.map(({ format }) => format)])].join(',')}`;
  return [
    ...(readable.length > 0 ? [`Skipped ${listed(readable)}. To read these too, use ${flag}`] : []),
    ...(others.length > 0 ? [`Skipped ${listed(others)} that pagelake has no reader for.`] : []),
  ];
}

function listed(types: PassedOverType[]): string {
  const total = types.reduce((sum, { files }) => sum + files, 0);
  const named = types.slice(0, TYPES_NAMED).map(({ type, files }) => `${number(files)} ${type ? `.${type}` : 'other'}`);
  return `${counted(total, 'file')} (${named.join(', ')}${types.length > TYPES_NAMED ? ' and more' : ''})`;
}
