import type { SettingKey } from '../schema.ts';

/** A section of docs/settings.md. Only the tool that writes that page imports these, so a run never loads them. */
export interface Topic {
  title: string;
  /** Markdown that stands under the title. Links are relative to `docs/`. */
  introduction?: string;
  /** What each key does, in Markdown. Where the schema has no default, it also says what applies then. */
  keys: Partial<Record<SettingKey, string>>;
}
