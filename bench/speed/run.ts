// npm run bench -- FOLDER [--only digital,backlog,scans,kafka,files,pages,small,baseline] [--rounds 3] [--baseline CHECKOUT]
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import '../../test/support/clean-environment.ts';
import { ROOT } from '../../tools/peers/cache.ts';
import { fetchPaddleModels } from '../../tools/peers/paddle-models.ts';
import { copiesOf, digitalFiles, proseFolder, scanOf, wordsInCommon, wordsOf } from './inputs.ts';
import { throughKafka } from './kafka.ts';
import { commandOf, freshFolder, inTurn, measure, PAGELAKE, report, type Measurement } from './measure.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' }, baseline: { type: 'string' }, rounds: { type: 'string', default: '3' } },
});
if (!positionals[0])
  throw new Error('Usage: npm run bench -- FOLDER [--only NAMES] [--rounds N] [--baseline CHECKOUT]');
const given = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);
const files = digitalFiles(given(positionals[0]));
const rounds = Number(values.rounds);

const pagelake = (input: string, out = freshFolder()): Promise<Measurement> =>
  measure([...PAGELAKE, 'run', input, '--out', out]);

/** A page with a garbled text layer makes its file `partial` here, but no file may fail. */
async function digitalRun(folder: string, command = PAGELAKE): Promise<Measurement> {
  const result = await measure([...command, 'run', folder, '--ocr', 'never', '--json', '--out', freshFolder()], [0, 3]);
  if (JSON.parse(result.stdout).files.failed > 0) throw new Error(`Files failed: ${result.stdout}`);
  return result;
}

function againstLiteParse(copies: number): Promise<Record<'ours' | 'theirs', Measurement>> {
  const folder = copiesOf(files, copies);
  const lit = [process.execPath, join(ROOT, 'node_modules/.bin/lit'), 'batch-parse', folder];
  return inTurn(rounds, {
    ours: () => digitalRun(folder),
    theirs: () => measure([...lit, freshFolder(), '--format', 'markdown', '--no-ocr', '--quiet']),
  });
}

/** The text of a lake's only document. */
async function textIn(out: string): Promise<string> {
  const query = ['query', 'SELECT text FROM pdf_documents', '--format', 'jsonl', '--out', out];
  return JSON.parse((await measure([...PAGELAKE, ...query])).stdout).text;
}

function reportGrowth(work: string, large: Measurement, small: Measurement): void {
  report(`${work}, time`, large.seconds, small.seconds, 's', 10);
  report(`${work}, peak memory`, large.megabytes, small.megabytes, 'MB', 1.25);
}

function reportMainThread({ mainThreadSeconds = 0, cpuSeconds = 0 }: Measurement): void {
  report("The main thread's CPU time, against all threads'", mainThreadSeconds, cpuSeconds, 's', 0.08);
}

function reportAgainstBaseline(
  work: string,
  { ours, theirs }: Record<'ours' | 'theirs', Measurement>,
  aim: number,
): void {
  report(`${work}, against the baseline`, ours.seconds, theirs.seconds, 's', aim);
  report('The same in CPU time', ours.cpuSeconds ?? 0, theirs.cpuSeconds ?? 0, 's', aim);
}

const CASES: Record<string, () => Promise<void>> = {
  async digital() {
    const { ours, theirs } = await againstLiteParse(5);
    report('Digital files five times over, against LiteParse', ours.seconds, theirs.seconds, 's', 1);
    reportMainThread(ours);
  },

  /** Long enough that starting and compiling count for little. */
  async backlog() {
    const { ours, theirs } = await againstLiteParse(25);
    report('Digital files 25 times over, against LiteParse', ours.seconds, theirs.seconds, 's', 0.65);
    report('The same in CPU time', ours.cpuSeconds ?? 0, theirs.cpuSeconds ?? 0, 's', 1.2);
    reportMainThread(ours);
  },

  async scans() {
    const { path, truth } = await scanOf(files, 8);
    const sidecar = join(freshFolder(), 'text.txt');
    const tinyConfig = join(freshFolder(), 'tiny.json');
    const model_location = await fetchPaddleModels();
    writeFileSync(tinyConfig, JSON.stringify({ engine: 'paddle', paddle_model: 'tiny', model_location }));
    let [out, tinyOut] = ['', ''];
    const { ours, tiny, theirs } = await inTurn(rounds, {
      ours: () => pagelake(path, (out = freshFolder())),
      tiny: () => measure([...PAGELAKE, 'run', path, '--config', tinyConfig, '--out', (tinyOut = freshFolder())]),
      theirs: () => measure(['ocrmypdf', '-j2', '--output-type', 'none', '--sidecar', sidecar, path, '-']),
    });
    report('Scans at 300 dpi, against OCRmyPDF', ours.seconds, theirs.seconds, 's', 1);
    report('The same with PP-OCRv6 tiny, against OCRmyPDF', tiny.seconds, theirs.seconds, 's', 0.5);
    const texts = [await textIn(out), await textIn(tinyOut), readFileSync(sidecar, 'utf8')];
    const [tesseract, paddle, peer] = texts.map((text) => wordsInCommon(truth, wordsOf(text)));
    console.log(`Right words, of ${truth.length}: Tesseract ${tesseract}, PP-OCRv6 tiny ${paddle}, OCRmyPDF ${peer}`);
  },

  async kafka() {
    const folder = copiesOf(files, 5);
    await using kafka = await throughKafka();
    const { ours, local } = await inTurn(rounds, { ours: () => kafka.run(folder), local: () => digitalRun(folder) });
    report('Six services on Kafka, against a local run', ours.seconds, local.seconds, 's', 1.5);
  },

  async files() {
    const [many, few] = [await proseFolder(10_000, 1), await proseFolder(1000, 1)];
    let out = '';
    const { large, again, small } = await inTurn(rounds, {
      large: () => pagelake(many, (out = freshFolder())),
      again: () => pagelake(many, out),
      small: () => pagelake(few),
    });
    reportGrowth('10,000 one-page files against 1,000', large, small);
    report('A second run over 10,000 files, against the first', again.seconds, large.seconds, 's', 0.05);
  },

  async pages() {
    const [long, short] = [await proseFolder(1, 5000), await proseFolder(1, 500)];
    const { large, small } = await inTurn(rounds, { large: () => pagelake(long), small: () => pagelake(short) });
    reportGrowth('A file of 5,000 pages against 500', large, small);
  },

  async small() {
    const path = join(ROOT, 'samples/paper.pdf');
    const { ours, theirs } = await inTurn(rounds * 3, {
      ours: () => pagelake(path),
      theirs: () => measure([process.execPath, join(import.meta.dirname, 'bare-pdfjs.js'), path]),
    });
    report('One small PDF, against a bare pdf.js script', ours.seconds, theirs.seconds, 's', 3);
  },

  /** Against another checkout that has been built, such as the last release. */
  async baseline() {
    if (!values.baseline) throw new Error('Name a built checkout with --baseline.');
    const other = commandOf(given(values.baseline));
    const both = (times: number, input: string): Promise<Record<'ours' | 'theirs', Measurement>> =>
      inTurn(times, { ours: () => digitalRun(input), theirs: () => digitalRun(input, other) });
    reportAgainstBaseline('One small PDF', await both(rounds * 3, join(ROOT, 'samples/paper.pdf')), 1);
    reportAgainstBaseline('1,000 one-page files', await both(rounds, await proseFolder(1000, 1)), 0.5);
    reportAgainstBaseline('Digital files five times over', await both(rounds, copiesOf(files, 5)), 1);
  },
};

const usual = Object.keys(CASES).filter((name) => name !== 'baseline' || values.baseline);
for (const name of values.only?.split(',') ?? usual) {
  try {
    await (CASES[name] ?? (() => Promise.reject(new Error(`Choose from ${Object.keys(CASES).join(', ')}.`))))();
  } catch (error) {
    console.log(`${name}: not measured. ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
