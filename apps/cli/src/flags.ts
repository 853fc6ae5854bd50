import { loadSettings, type SettingKey, type Settings, type SettingSources } from '@pagelake/config';
import { Option, type Command } from 'commander';
import { note } from './output/terminal.ts';

/** Flags that stand for a setting. */
export const FLAGS = {
  out: ['--out <dir>', 'where the lake is: a folder, s3://… or /Volumes/… (default: ./lake)'],
  brokers: ['--brokers <hosts>', 'Kafka brokers, with commas between them (default: the local log)'],
  schema_registry: ['--schema-registry <url>', 'the URL of the schema registry, which Kafka needs'],
  log_level: ['--log-level <level>', 'write JSON logs at this level and above: debug, info, warn or error'],
  ocr: ['--ocr <when>', 'which pages go to OCR: auto, hard, always or never (default: auto)'],
  engine: ['--engine <name>', 'the OCR engine: tesseract, paddle or claude (default: tesseract)'],
  local_engine: [
    '--local-engine <name>',
    'the offline engine to use with Claude: tesseract or paddle (default: tesseract)',
  ],
  lang: ['--lang <codes>', 'Tesseract languages, such as eng+fra (default: eng)'],
  password: ['--password <text>', 'the password for encrypted PDFs'],
  text_encoding: ['--text-encoding <name>', 'the code page of text files that are not Unicode, such as gbk'],
  cache: ['--no-cache', 'do not take OCR results from the page cache'],
  claude_batch: ['--claude-batch', 'send pages to Claude in batches: half the price, and up to a day of waiting'],
  max_cost: ['--max-cost <usd>', 'stop at this cost in US dollars; run again to resume'],
  profile_only: ['--profile-only', 'only count pages, and leave the files pending'],
  trim_to_pages: ['--trim-to-pages <n>', 'store a copy of the first N pages of each PDF, and read only those'],
  processing_mode: [
    '--mode <mode>',
    'which files to process: incremental, outdated, reprocess_all or reprocess_specific (default: incremental)',
  ],
  specific_file_ids: ['--file-id <id-or-path>', 'a file to reprocess; may be repeated'],
  prune: ['--prune', 'also remove the rows of files that are no longer in the input'],
  allow_unredacted: ['--allow-unredacted', "write without the lake's redactors, and stop requiring them"],
  max_docs_per_run: ['--max-docs <n>', 'the most files to process (default: 100 with Claude, else all)'],
  max_pages_per_pdf: ['--max-pages <n>', 'read only the first N pages of each file'],
  formats: [
    '--formats <names>',
    'the formats to take from folders: pdf, image, office, html, email, text or all, with commas between them',
  ],
  include: ['--include <glob>', 'take only these files from folders, such as "*.txt"; may be repeated'],
  host: ['--host <address>', 'the address to listen on (default: 127.0.0.1)'],
  port: ['--port <n>', 'the port to listen on'],
  vacuum_retention_hours: [
    '--retention-hours <n>',
    'keep old table versions and unused blobs for this many hours (default: 168)',
  ],
} satisfies Partial<Record<SettingKey, [flags: string, help: string]>>;

export type FlagKey = keyof typeof FLAGS;

const REPEATED: FlagKey[] = ['include', 'specific_file_ids'];

/** What decides how pages are read. These act in the process that hosts the stages. */
export const STAGE_FLAGS: FlagKey[] = [
  'ocr',
  'engine',
  'local_engine',
  'lang',
  'password',
  'text_encoding',
  'cache',
  'claude_batch',
  'max_cost',
  'allow_unredacted',
];

/** Lets the command's options and arguments that have choices take them in any letter case. */
export function ignoreCaseOfChoices(command: Command): void {
  for (const target of [...command.options, ...command.registeredArguments]) {
    const check = target.argChoices && target.parseArg?.bind(target);
    if (check) target.parseArg = (value, earlier) => check(value.toLowerCase(), earlier);
  }
}

/** Adds these flags and the ones that every command takes. Returns the way to get the settings after parsing. */
export function addSettingFlags(command: Command, keys: FlagKey[] = []): () => Promise<Settings> {
  const options = [...keys, 'out', 'brokers', 'schema_registry', 'log_level'].map((name) => {
    const key = name as FlagKey;
    const [flags, help] = FLAGS[key];
    const option = new Option(flags, help);
    if (REPEATED.includes(key)) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
    command.addOption(option);
    return { key, option };
  });
  command.option('--config <file>', 'a YAML or JSON settings file');

  return () => {
    const flags: NonNullable<SettingSources['flags']> = {};
    for (const { key, option } of options) {
      if (command.getOptionValueSource(option.attributeName()) !== 'cli') continue;
      flags[key] = { value: command.getOptionValue(option.attributeName()), flag: `--${option.name()}` };
    }
    if (flags.trim_to_pages) flags.profile_mode = { value: 'profile_and_trim', flag: flags.trim_to_pages.flag };
    if (flags.specific_file_ids) flags.processing_mode ??= { value: 'reprocess_specific', flag: '--file-id' };
    return loadSettings({ file: command.getOptionValue('config'), flags, warn: note });
  };
}
