import type { Settings } from '@pagelake/config';
import { STAGE_NAMES, type StageName } from '@pagelake/events';
import { Argument, Command, Option } from 'commander';
import { EXIT } from './exit-status.ts';
import { addSettingFlags, STAGE_FLAGS, type FlagKey } from './flags.ts';
import { VERSION } from './version.ts';

const DISCOVERY_FLAGS: FlagKey[] = [
  'formats',
  'include',
  'profile_only',
  'trim_to_pages',
  'processing_mode',
  'specific_file_ids',
  'prune',
  'max_docs_per_run',
  'max_pages_per_pdf',
];

const format = (...choices: string[]): Option =>
  new Option('--format <format>', 'how to print the result').choices(choices).default(choices[0]);

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Parses the command line and returns the exit status. A command's code is loaded only when it runs. */
export async function runProgram(argv: string[]): Promise<number> {
  let status: number = EXIT.done;
  const program = new Command('pagelake')
    .description('Turns PDFs, digital and scanned, into Delta Lake tables of pages and sections.')
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', examples('run ./pdfs', 'search "net revenue"', 'console') + EXIT_HELP);

  function define(
    command: Command,
    flags: FlagKey[],
    samples: string[],
    action: (settings: Settings, command: Command) => Promise<number>,
  ): void {
    const settings = addSettingFlags(command, flags);
    command.addHelpText('after', examples(...samples)).action(async () => {
      status = await action(await settings(), command);
    });
  }

  define(
    program
      .command('run')
      .description('process files into the tables')
      .argument('[input...]', 'a file, folder, glob, s3://…, /Volumes/… or couchdb://host/db')
      .option('--watch', 'keep processing files as they arrive')
      .option('--submit-only', 'hand the files to services that run elsewhere, and wait for them')
      .option('--dry-run', 'report pages by method and an estimated cost, and change nothing')
      .option('--json', 'print the summary as JSON'),
    [...STAGE_FLAGS, ...DISCOVERY_FLAGS, 'host', 'port'],
    ['run ./pdfs', 'run ./inbox --watch', 'run ./scans --engine claude --dry-run', 'run --file-id ./pdfs/report.pdf'],
    async (settings, command) =>
      command.opts().dryRun
        ? (await import('./commands/dry-run.ts')).dryRun(command.args, settings, command.opts())
        : (await import('./commands/run.ts')).run(command.args, settings, command.opts()),
  );
  define(
    program
      .command('service')
      .description('run one of the six services on Kafka until it is stopped')
      .addArgument(new Argument('<name>', 'the service').choices(['file-discovery', ...STAGE_NAMES]))
      .argument('[input...]', 'what file-discovery watches (default: source_volume_path)'),
    [...STAGE_FLAGS, ...DISCOVERY_FLAGS, 'host', 'port'],
    [`service file-discovery ./inbox ${KAFKA}`, `service claude-ocr --engine claude --port 9464 ${KAFKA}`],
    async (settings, { args: [name, ...inputs] }) =>
      (await import('./commands/service.ts')).service(name as StageName | 'file-discovery', inputs, settings),
  );
  define(
    program
      .command('query')
      .description('run SQL over the tables')
      .argument('<sql>', 'one SELECT statement')
      .addOption(format('table', 'json', 'jsonl', 'csv', 'parquet'))
      .option('--output <file>', 'write to this file instead of standard output'),
    [],
    ['query "SELECT kind, count(*) FROM pdf_sections GROUP BY kind"', 'query "SELECT * FROM pdf_source" --format json'],
    async (settings, command) =>
      (await import('./commands/query.ts')).query(command.args[0] ?? '', settings, command.opts()),
  );
  define(
    program
      .command('search')
      .description('list the sections that hold a keyword, or the passages that best answer a question')
      .argument('<keyword...>', 'a word or phrase in any letter case, or with --match a question')
      .addOption(
        new Option('--match <how>', 'the exact phrase, by words (BM25), by meaning, or the last two fused')
          .choices(['keyword', 'ranked', 'semantic', 'hybrid'])
          .default('keyword'),
      )
      .option('--file <name>', 'only this file, folder, pattern with * or file_id; may be repeated', repeated)
      .option('--kind <kind>', 'only this kind of section, such as table; may be repeated', repeated)
      .option('--page <range>', 'only these pages, such as 3 or 3-7')
      .addOption(format('text', 'json', 'jsonl', 'csv'))
      .option('--limit <n>', 'the most results to list (default: all for keyword, else 10)'),
    [],
    ['search revenue', 'search "net revenue" --format json', 'search "why did sales fall?" --match ranked'],
    async (settings, command) =>
      (await import('./commands/search.ts')).search(command.args.join(' '), settings, command.opts()),
  );
  define(
    program
      .command('parse')
      .description("print one file's sections; it needs no lake")
      .argument('[file]', 'a file, or - for standard input (the default)')
      .addOption(format('markdown', 'json')),
    ['ocr', 'engine', 'local_engine', 'lang', 'password', 'text_encoding', 'max_cost', 'max_pages_per_pdf'],
    ['parse report.pdf', 'parse --format json < scan.png'],
    async (settings, command) => (await import('./commands/parse.ts')).parse(command.args[0], settings, command.opts()),
  );
  define(
    program.command('mcp').description('serve search and reading to an assistant, over standard input and output'),
    [],
    ['mcp --out /data/lake'],
    async (settings) => (await import('./commands/mcp.ts')).serveMcp(settings),
  );
  define(
    program
      .command('export')
      .description('write one Markdown file per document, or one CSV file per table')
      .argument('<dir>', 'the folder to write to')
      .option('--pages', 'write all that is on each page, under page markers, instead of the sections')
      .option('--tables', 'write a CSV file for each table, instead of Markdown'),
    [],
    ['export ./markdown', 'export ./csv --tables'],
    async (settings, command) =>
      (await import('./commands/export.ts')).exportDocuments(command.args[0] ?? '', settings, command.opts()),
  );
  define(
    program
      .command('status')
      .description('show files by status, outdated files, lag per stage and recent errors')
      .option(...JSON_FLAG),
    ['ocr', 'engine', 'local_engine', 'lang', 'text_encoding', 'max_pages_per_pdf', 'trim_to_pages'],
    ['status', `status --json ${KAFKA}`],
    async (settings, command) => (await import('./commands/status.ts')).status(settings, command.opts()),
  );
  define(
    program
      .command('replay')
      .description('rewind a stage, so that it and the stages after it do their work again')
      .addOption(new Option('--stage <name>', 'the stage').choices(STAGE_NAMES).makeOptionMandatory())
      .option('--from <when>', 'earliest, or a time such as 2026-01-31T08:00:00Z', 'earliest')
      .option('--dry-run', 'only say what would be redone'),
    STAGE_FLAGS,
    ['replay --stage section-parser --config new.yaml', 'replay --stage claude-ocr --from 2026-01-31 --dry-run'],
    async (settings, command) => (await import('./commands/replay.ts')).replay(settings, command.opts()),
  );

  const dlq = program.command('dlq').description('show dead letters, send them back, or discard them');
  const byStage = (): Option => new Option('--stage <name>', "only this stage's").choices(STAGE_NAMES);
  define(
    dlq
      .command('list')
      .description('show dead letters with their causes')
      .addOption(byStage())
      .option(...JSON_FLAG),
    [],
    ['dlq list'],
    async (settings, command) => (await import('./commands/dlq.ts')).listDeadLetters(settings, command.opts()),
  );
  define(
    dlq.command('retry').description('send dead letters back to their stages').addOption(byStage()),
    STAGE_FLAGS,
    ['dlq retry --stage page-renderer'],
    async (settings, command) => (await import('./commands/dlq.ts')).retryDeadLetters(settings, command.opts()),
  );
  define(
    program
      .command('forget')
      .description('erase documents from the lake, and keep them from coming back')
      .argument('<path-or-id...>', 'a file_id, or a file, folder or glob as the lake knows it')
      .option('--dry-run', 'only list the files')
      .option(...JSON_FLAG),
    [],
    ['forget ./pdfs/cv.pdf', 'forget "./pdfs/2019/**" --dry-run'],
    async (settings, command) =>
      (await import('./commands/forget.ts')).forgetFiles(command.args, settings, command.opts()),
  );
  define(
    dlq
      .command('discard')
      .description('remove dead letters for good, and record that in the audit log')
      .argument('[id...]', 'as dlq list shows them, such as files.discovered/3@17')
      .addOption(byStage())
      .option('--all', 'every dead letter'),
    [],
    ['dlq discard files.discovered/3@17', 'dlq discard --stage profiler'],
    async (settings, command) =>
      (await import('./commands/dlq.ts')).discardDeadLetters(command.args, settings, command.opts()),
  );
  define(
    program.command('maintain').description('compact the tables, and remove files and blobs that nothing refers to'),
    ['vacuum_retention_hours'],
    ['maintain', 'maintain --retention-hours 24'],
    async (settings, command) => (await import('./commands/maintain.ts')).maintain(settings, command.opts()),
  );
  define(
    program.command('console').description('serve the web console, with /metrics and /healthz'),
    ['host', 'port', ...STAGE_FLAGS],
    ['console --port 8080'],
    async (settings) => (await import('./commands/console.ts')).serveConsole(settings),
  );
  const models = program.command('models').description('fetch model files ahead of time, or show what is there');
  define(
    models
      .command('pull')
      .description('download models into model_location')
      .argument('[name...]', 'models as `models list` names them (default: those of the settings)'),
    [],
    ['models pull', 'models pull paddle-tiny'],
    async (settings, { args }) => (await import('./commands/models.ts')).pullModels(args, settings),
  );
  define(
    models
      .command('list')
      .description('show which models are in model_location')
      .option(...JSON_FLAG),
    [],
    ['models list'],
    async (settings, command) => (await import('./commands/models.ts')).listModels(settings, command.opts()),
  );
  define(
    program
      .command('doctor')
      .description('check the broker, registry, storage, tables and OCR engine')
      .option('--live', 'also pay for one tiny page, to try Claude for real'),
    ['engine', 'local_engine', 'lang'],
    ['doctor', 'doctor --engine claude --live', `doctor --engine claude ${KAFKA}`],
    async (settings, command) => (await import('./commands/doctor.ts')).doctor(settings, command.opts()),
  );

  await program.parseAsync(argv);
  return status;
}

const JSON_FLAG = ['--json', 'print JSON'] as const;
const KAFKA = '--brokers localhost:9092 --schema-registry http://localhost:8081';
const EXIT_HELP = `

Exit status:
  0  all completed
  1  nothing could be done, or the run stopped early
  2  wrong usage or settings
  3  finished, but some files are failed or partial`;

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  pagelake ${line}`).join('\n')}`;
}
