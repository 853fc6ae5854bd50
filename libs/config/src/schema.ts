import * as z from 'zod';
import { busSettings } from './settings/bus.ts';
import { chunkSettings } from './settings/chunks.ts';
import { claudeSettings } from './settings/claude.ts';
import { consoleSettings } from './settings/console.ts';
import { lakeSettings } from './settings/lake.ts';
import { ocrSettings } from './settings/ocr.ts';
import { pdfSettings } from './settings/pdf.ts';
import { pipelineSettings } from './settings/pipeline.ts';
import { processorSettings } from './settings/processors.ts';
import { remoteSettings } from './settings/remote.ts';

export const settingsSchema = z.strictObject({
  ...pipelineSettings,
  ...pdfSettings,
  ...ocrSettings,
  ...claudeSettings,
  ...processorSettings,
  ...chunkSettings,
  ...busSettings,
  ...lakeSettings,
  ...remoteSettings,
  ...consoleSettings,
});

export type SettingKey = keyof typeof settingsSchema.shape;

export type Settings = z.output<typeof settingsSchema> & {
  /** The settings file's folder, else the working folder. Users' processors are looked up from here. */
  readonly baseDir: string;
  /** The keys that a flag, a variable or the file set, as opposed to defaults. */
  readonly given: readonly SettingKey[];
};

/** Settings with every default filled in. */
export function settingsFrom(values: Record<string, unknown> = {}, baseDir = process.cwd()): Settings {
  return { ...settingsSchema.parse(values), baseDir, given: Object.keys(values) as SettingKey[] };
}
