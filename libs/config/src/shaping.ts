import { createHash } from 'node:crypto';
import type { SettingKey, Settings } from './schema.ts';
import { publicSettings } from './secrets.ts';

/**
 * The settings that shape rows, under the stage that applies them. Each is recorded with every file that passed that
 * stage, compared between its replicas, and makes those files outdated when it changes. Limits, speeds and secrets
 * do not belong here.
 */
export const SHAPING_SETTINGS: Readonly<
  Record<string, readonly (SettingKey | `${'picture' | 'field'}_${SettingKey}`)[]>
> = {
  'page-renderer': ['ocr', 'pdf_engine', 'text_encoding', 'image_dpi', 'max_render_megapixels'],
  'claude-ocr': [
    'engine',
    'local_engine',
    'cascade_confidence',
    'lang',
    'paddle_model',
    'claude_provider',
    'claude_model',
    'claude_prompt',
    'claude_max_tokens',
    'claude_temperature',
    'claude_effort',
    'image_max_edge_pixels',
  ],
  'section-parser': ['min_paragraph_length', 'figures', 'chunks', 'process_df'],
  // Work that a stage does for some files only. It adds these to the recipe when it does. The prefix keeps them
  // apart from those of claude-ocr, which may have other values on Kafka.
  pictures: ['picture_engine', 'picture_lang', 'picture_paddle_model'],
  fields: ['field_claude_provider', 'field_claude_model', 'field_claude_temperature', 'field_claude_effort'],
};

/** Every page event carries the values, so a longer text, such as a prompt, is replaced by its hash. */
const LONGEST_TEXT = 200;

/** The values of a stage's shaping settings, or of all stages', without secrets. A setting that is unset is null. */
export function shapingOf(settings: Settings, stage?: string): Record<string, unknown> {
  const keys = stage ? (SHAPING_SETTINGS[stage] ?? []) : Object.values(SHAPING_SETTINGS).flat();
  const all = JSON.parse(publicSettings(settings), (_key, value: unknown) => compact(value)) as Record<string, unknown>;
  all.picture_engine = settings.engine === 'claude' ? settings.local_engine : settings.engine;
  return Object.fromEntries(keys.map((key) => [key, all[key] ?? all[key.replace(/^(?:picture|field)_/, '')] ?? null]));
}

/** Also sorts each map, so that the order of keys in a settings file makes no difference. */
function compact(value: unknown): unknown {
  if (typeof value === 'string' && value.length > LONGEST_TEXT) {
    return `sha256:${createHash('sha256').update(value).digest('hex')}`;
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
