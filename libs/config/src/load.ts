import { dirname, resolve } from 'node:path';
import { PagelakeError } from '@pagelake/errors';
import { closest } from 'fastest-levenshtein';
import type * as z from 'zod';
import { settingsFrom, settingsSchema, type SettingKey, type Settings } from './schema.ts';

const KEYS = Object.keys(settingsSchema.shape) as SettingKey[];
const PREFIX = 'PAGELAKE_';

export interface SettingSources {
  file?: string;
  /** Each value with the flag that gave it. */
  flags?: Partial<Record<SettingKey, { value: unknown; flag: string }>>;
  env?: NodeJS.ProcessEnv;
  warn?(message: string): void;
}

/** Flags beat variables, which beat the file. A wrong value is a `usage` error that says where it came from. */
export async function loadSettings({ file, flags = {}, env = process.env, warn }: SettingSources): Promise<Settings> {
  const path = file ?? (env.PAGELAKE_CONFIG || undefined);
  const fromFile = path === undefined ? undefined : await (await import('./file.ts')).readSettingsFile(path, warn);
  const values: Record<string, unknown> = {};
  const origins = new Map<PropertyKey | undefined, string>();

  for (const [key, value] of Object.entries(fromFile?.values ?? {})) {
    if (value !== null || !isKey(key)) values[key] = value;
  }
  for (const [name, value] of Object.entries(env)) {
    if (!name.startsWith(PREFIX) || name === 'PAGELAKE_CONFIG' || !value) continue;
    const key = name.slice(PREFIX.length).toLowerCase();
    if (isKey(key)) {
      values[key] = structured(key, value);
      origins.set(key, name);
    } else {
      // Only a warning, as Kubernetes makes variables out of the names of services.
      warn?.(`${name} is not a setting. Did you mean ${PREFIX}${closest(key, KEYS).toUpperCase()}?`);
    }
  }
  for (const [key, { value, flag }] of Object.entries(flags)) {
    values[key] = value;
    origins.set(key, flag);
  }

  const checked = settingsSchema.safeParse(values);
  if (!checked.success) {
    const where = (at: readonly PropertyKey[]): string => origins.get(at[0]) ?? fromFile?.where(at) ?? 'Settings';
    const problems = checked.error.issues.flatMap((issue) => describe(issue, values, where));
    throw new PagelakeError('usage', 'bad_settings', problems.join('\n'));
  }
  return settingsFrom(values, path === undefined ? process.cwd() : dirname(resolve(path)));
}

const isKey = (key: string): key is SettingKey => Object.hasOwn(settingsSchema.shape, key);

/** A variable may hold JSON for a setting that is a list or a map. */
function structured(key: SettingKey, value: string): unknown {
  if (!/^\s*[[{]/.test(value)) return value;
  try {
    const parsed: unknown = JSON.parse(value);
    return settingsSchema.shape[key].safeParse(parsed).success ? parsed : value;
  } catch {
    return value;
  }
}

function describe(
  issue: z.core.$ZodIssue,
  values: Record<string, unknown>,
  where: (path: readonly PropertyKey[]) => string,
): string[] {
  const name = issue.path.join('.');
  if (issue.code !== 'unrecognized_keys') {
    const found = typeof values[name] === 'string' ? `, not "${values[name]}"` : '';
    return [`${where(issue.path)}: ${name} ${issue.message}${found}.`];
  }
  const known = name === '' ? KEYS : name === 'process_df' ? ['phase_1', 'phase_2'] : [];
  return issue.keys.map((key) => {
    const hint = known.length > 0 ? ` Did you mean "${closest(key.toLowerCase(), known)}"?` : '';
    return `${where([...issue.path, key])}: unknown setting "${[...issue.path, key].join('.')}".${hint}`;
  });
}
