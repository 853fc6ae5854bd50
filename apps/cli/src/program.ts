import type { Settings } from '@pagelake/config';
import { STAGE_NAMES, type StageName } from '@pagelake/events';
import { Argument, Command, Option } from 'commander';
import { EXIT } from './exit-status.ts';
import { addSettingFlags, ignoreCaseOfChoices, STAGE_FLAGS, type FlagKey } from './flags.ts';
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
    ignoreCaseOfChoices(command);
    command.addHelpText('after', examples(...samples)).action(async () => {
      status = await action(await settings(), command);
    });
  }

  define(
    program
      .command('run')
      .description('read files, and store their pages and sections in the tables')
      .argument('[input...]', 'a file, folder, glob, s3://…, /Volumes/… or couchdb://host/db')
      .option('--watch', 'keep processing files as they arrive')
      .option('--submit-only', 'send the files to services that run elsewhere, and wait for them')
      .option('--dry-run', 'show how the pages would be read and estimate the cost; change nothing')
      .option('--json', 'print the summary as JSON'),
    [...STAGE_FLAGS, ...DISCOVERY_FLAGS, 'host', 'port'],
    ['run ./pdfs', 'run ./inbox --watch', 'run ./scans --engine claude --dry-run', 'run --file-id ./pdfs/report.pdf'],
    async (settings, command) =>
      command.opts().dryRun
        ? (await import('./commands/dry-run.ts')).dryRun(command.args, settings, command.opts())
        : (await import('./commands/start-run.ts')).startRun(command.args, settings, command.opts()),
  );
  define(
    program
      .command('service')
      .description('run one of the six services on Kafka until it is stopped')
      .addArgument(new Argument('<name>', 'the service to run').choices(['file-discovery', ...STAGE_NAMES]))
      .argument('[input...]', 'the input that file-discovery watches (default: source_volume_path)'),
    [...STAGE_FLAGS, ...DISCOVERY_FLAGS, 'host', 'port'],
    [`service file-discovery ./inbox ${KAFKA}`, `service claude-ocr --engine claude --port 9464 ${KAFKA}`],
    async (settings, { processedArgs: [name, inputs] }) =>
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
      .description('list the sections that contain a keyword, or the passages that best answer a question')
      .argument('<keyword...>', 'a word or phrase in any letter case; with --match, it can be a question')
      .addOption(
        new Option(
          '--match <how>',
          'keyword finds the exact phrase, ranked sorts by words (BM25), semantic sorts by meaning, and hybrid combines ranked and semantic',
        )
          .choices(['keyword', 'ranked', 'semantic', 'hybrid'])
          .default('keyword'),
      )
      .option('--file <name>', 'search only this file, folder, pattern with * or file_id; may be repeated', repeated)
      .option(
        '--kind <kind>',
        'search only this kind of section, such as table; may be repeated',
        (kind, earlier?: string[]) => repeated(kind.toLowerCase(), earlier),
      )
      .option('--page <range>', 'search only these pages, such as 3 or 3-7')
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
      .description('print the sections of one file, without a lake')
      .argument('[file]', 'a file, or - for standard input (the default)')
      .addOption(format('markdown', 'json')),
    ['ocr', 'engine', 'local_engine', 'lang', 'password', 'text_encoding', 'max_cost', 'max_pages_per_pdf'],
    ['parse report.pdf', 'parse --format json < scan.png'],
    async (settings, command) => (await import('./commands/parse.ts')).parse(command.args[0], settings, command.opts()),
  );
  define(
    program
      .command('mcp')
      .description('let an AI assistant search and read the lake (an MCP server on standard input and output)'),
    [],
    ['mcp --out /data/lake'],
    async (settings) => (await import('./commands/mcp.ts')).serveMcp(settings),
  );
  define(
    program
      .command('export')
      .description('write one Markdown file per document, or one CSV file per table')
      .argument('<dir>', 'the folder to write to')
      .option('--pages', 'write the full text of each page, under a page marker, instead of the sections')
      .option('--tables', 'write a CSV file for each table, instead of Markdown'),
    [],
    ['export ./markdown', 'export ./csv --tables'],
    async (settings, command) =>
      (await import('./commands/export.ts')).exportDocuments(command.args[0] ?? '', settings, command.opts()),
  );
  define(
    program
      .command('status')
      .description('show the number of files in each status, outdated files, the lag of each stage and recent errors')
      .option(...JSON_FLAG),
    ['ocr', 'engine', 'local_engine', 'lang', 'text_encoding', 'max_pages_per_pdf', 'trim_to_pages'],
    ['status', `status --json ${KAFKA}`],
    async (settings, command) => (await import('./commands/status.ts')).status(settings, command.opts()),
  );
  define(
    program
      .command('replay')
      .description('make a stage, and the stages after it, process their events again')
      .addOption(
        new Option('--stage <name>', 'the first stage to run again').choices(STAGE_NAMES).makeOptionMandatory(),
      )
      .option('--from <when>', 'where to start: earliest, or a time such as 2026-01-31T08:00:00Z', 'earliest')
      .option('--dry-run', 'only show what would be processed again'),
    STAGE_FLAGS,
    ['replay --stage section-parser --config new.yaml', 'replay --stage claude-ocr --from 2026-01-31 --dry-run'],
    async (settings, command) => (await import('./commands/replay.ts')).replay(settings, command.opts()),
  );

  const dlq = program.command('dlq').description('list, retry or discard the events in the dead-letter queue');
  const byStage = (): Option =>
    new Option('--stage <name>', 'only the dead letters of this stage').choices(STAGE_NAMES);
  define(
    dlq
      .command('list')
      .description('list the events in the dead-letter queue, with their errors')
      .addOption(byStage())
      .option(...JSON_FLAG),
    [],
    ['dlq list'],
    async (settings, command) => (await import('./commands/dlq.ts')).listDeadLetters(settings, command.opts()),
  );
  define(
    dlq
      .command('retry')
      .description('send the events in the dead-letter queue back to their stages')
      .addOption(byStage()),
    STAGE_FLAGS,
    ['dlq retry --stage page-renderer'],
    async (settings, command) => (await import('./commands/dlq.ts')).retryDeadLetters(settings, command.opts()),
  );
  define(
    program
      .command('forget')
      .description('erase documents from the lake, and stop later runs from adding them again')
      .argument('<path-or-id...>', 'a file_id, or a file, folder or glob that matches pdf_source.file_path')
      .option('--dry-run', 'only list the files that would be erased')
      .option(...JSON_FLAG),
    [],
    ['forget ./pdfs/cv.pdf', 'forget "./pdfs/2019/**" --dry-run'],
    async (settings, command) =>
      (await import('./commands/forget.ts')).forgetFiles(command.args, settings, command.opts()),
  );
  define(
    dlq
      .command('discard')
      .description('delete events from the dead-letter queue permanently, and record that in the audit log')
      .argument('[id...]', 'ids from dlq list, such as files.discovered/3@17')
      .addOption(byStage())
      .option('--all', 'discard every dead letter'),
    [],
    ['dlq discard files.discovered/3@17', 'dlq discard --stage profiler'],
    async (settings, command) =>
      (await import('./commands/dlq.ts')).discardDeadLetters(command.args, settings, command.opts()),
  );
  define(
    program.command('maintain').description('compact and vacuum the tables, and delete blobs that are no longer used'),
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
  const models = program.command('models').description('download model files in advance, or list them');
  define(
    models
      .command('pull')
      .description('download models into model_location')
      .argument('[name...]', 'names from `models list` (default: the models that the settings use)'),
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
      .option('--live', 'also send one tiny page to Claude, which you pay for'),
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
  0  all files were completed
  1  nothing could be done, or the run stopped early
  2  the command or its settings are wrong
  3  the run finished, but some files are failed or partial`;

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  pagelake ${line}`).join('\n')}`;
}
