import { TOPICS } from '@pagelake/config/reference';
import { settingsFrom, settingsSchema, type SettingKey } from '@pagelake/config/schema';
import * as z from 'zod';
import { FLAGS } from '../../apps/cli/src/flags.ts';

export const PAGE_FILE = new URL('../../docs/settings.md', import.meta.url);

const INTRODUCTION = `<!-- Written by \`npm run docs:settings\`. Edit libs/config/src/reference, not this file. -->

# Settings

You can give a setting in three ways. A flag overrides an environment variable, and a variable overrides the settings
file. The file is YAML or JSON, and you name it with \`--config FILE\` or \`PAGELAKE_CONFIG\`.

\`\`\`yaml
source_volume_path: ./inbox
engine: claude
max_cost: 25
\`\`\`

- An unknown key in the file is an error, which names its line and the most similar key. An unknown variable gives only
  a warning.
- Named values, such as \`claude\` or \`never\`, may be in any letter case. Numbers may be in quotes.
- In a variable, put commas between the items of a list. A list or a map may also be JSON.
- A relative path starts at the working folder, and \`~/\` at your home folder. Only processors and their schemas are
  looked for beside the settings file.
- A timeout or an interval can be about 23 days (2,000,000 seconds) at most. A larger value is lowered to that.
- Save the file as UTF-8 or UTF-16, with any line endings. In any other encoding, a value with Western accents is read as
  Windows-1252 with a warning, and a value in another script is an error. The encoding of comments does not matter.`;

const code = (text: unknown): string => `\`${String(text)}\``;

/** The text of docs/settings.md. */
export function settingsPage(): string {
  const contents = TOPICS.map(({ title }) => `[${title}](#${title.toLowerCase().replaceAll(/\W+/g, '-')})`);
  const sections = TOPICS.flatMap(({ title, introduction, keys }) => [
    `## ${title}`,
    ...(introduction ? [introduction] : []),
    Object.entries(keys)
      .map(([key, description]) => `- **${code(key)}**: ${description}\\\n  ${factsOf(key as SettingKey)}`)
      .join('\n'),
  ]);
  return `${[INTRODUCTION, contents.join(' ·\n'), ...sections].join('\n\n')}\n`;
}

function factsOf(key: SettingKey): string {
  const value = settingsFrom()[key];
  const flag = Object.entries(FLAGS).find(([name]) => name === key)?.[1][0];
  return [
    typeOf(z.toJSONSchema(settingsSchema.shape[key], { io: 'input' })),
    // Lists and maps are all empty by default.
    value !== undefined && typeof value !== 'object' && `default ${code(value)}`,
    flag && code(flag.split(' ')[0]),
    code(`PAGELAKE_${key.toUpperCase()}`),
  ]
    .filter(Boolean)
    .join(' · ');
}

function typeOf({ type, anyOf, enum: values, minimum, maximum }: z.core.JSONSchema.BaseSchema): string {
  if (values) return `One of ${values.map(code).join(', ')}`;
  if (anyOf?.[0]) return typeOf(anyOf[0]);
  const range = maximum && maximum < Number.MAX_SAFE_INTEGER ? `from ${minimum} to ${maximum}` : `from ${minimum}`;
  const names: Record<string, string> = {
    string: 'Text',
    boolean: '`true` or `false`',
    integer: `Whole number ${range}`,
    number: `Number ${range}`,
    array: 'List',
    object: 'Map',
  };
  const name = names[String(type)];
  if (!name) throw new Error(`The settings reference has no name for the type ${String(type)}.`);
  return name;
}
