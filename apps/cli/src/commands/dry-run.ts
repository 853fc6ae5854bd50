import type { Settings } from '@pagelake/config';
import { kindOf, messageOf } from '@pagelake/errors';
import { isTextFile } from '@pagelake/events';
import { agenda, attachmentsOf, decide, eachAtOnce, findAgain, looksUnchanged } from '@pagelake/file-discovery';
import { goneFromAll, knownFiles, readWithinLimit, staysOut, type Candidate } from '@pagelake/file-discovery';
import { estimateFields } from '@pagelake/fields';
import { estimateCost } from '@pagelake/ocr';
import { checkDepth, createDocumentReader, nestingBelow, type Attachment, type DocumentReader } from '@pagelake/pdf';
import { extractionsOf } from '@pagelake/processors';
import type { FoundFile } from '@pagelake/sources';
import { DigestMap, sha256 } from '@pagelake/storage';
import { decodeText } from '@pagelake/encoding';
import { splitTextPages } from '@pagelake/text';
import { EXIT } from '../exit-status.ts';
import { oneLine, say, toJson } from '../output/terminal.ts';
import { counted, dollars, number, pagesByMethod, shortPath, totalOf, type PageCounts } from '../output/words.ts';
import { passedOverIn, passedOverLines } from '../run/passed-over.ts';
import { inputsToPrune } from '../run/pruning.ts';
import { fileLimitOf, sourceOf } from '../run/scope.ts';
import { openWorkspace } from '../workspace.ts';

interface Forecast {
  pages: PageCounts;
  /** Text layers whose layout is in doubt, wherever they go. */
  inDoubt: number;
  /** The sizes of the pages that would go to OCR. */
  scans: { width: number; height: number }[];
  /** Each file's length in characters. */
  lengths: number[];
}

/** An assumption, for a page that has not been read yet: some 600 words. */
const SCAN_CHARACTERS = 3500;

/** Routes the pages of the files that a run would take. It writes nothing and calls no model. */
export async function dryRun(inputs: string[], settings: Settings, options: { json?: boolean }): Promise<number> {
  const plans = settings.profile_only ? [] : await extractionsOf(settings);
  await using workspace = await openWorkspace(settings);
  const source = await sourceOf(inputs, workspace);
  const gone = await goneFromAll(inputsToPrune(inputs, workspace), workspace);
  const reader = createDocumentReader(settings);
  const limit = fileLimitOf(settings) ?? Infinity;
  const forecast: Forecast = {
    pages: { text_layer: 0, tesseract: 0, paddle: 0, claude: 0, none: 0 },
    inDoubt: 0,
    scans: [],
    lengths: [],
  };
  const files = { to_process: 0, unchanged: 0, waiting: 0 };
  const failures: { file_path: string; error: string }[] = [];
  /** Attachments do not count towards the limit. */
  let attached = 0;

  const look = async ({ file, known }: Candidate): Promise<unknown> => {
    const before = known.get(sha256(file.path));
    const tombstone = before ? undefined : await workspace.tombstones.find(sha256(file.path));
    const hashOf = async (): Promise<string> => sha256(await readWithinLimit(file, settings));
    if (tombstone && (await staysOut(file, tombstone, settings, hashOf))) return files.unchanged++;
    const needless = before !== undefined && decide(before, settings) === 'leave';
    if (needless && (looksUnchanged(file, before) || (await hashOf()) === before.sha256)) {
      for await (const attachment of attachmentsOf(file, { ...workspace, known }))
        await lookOrNote({ file: attachment, known });
      return files.unchanged++;
    }
    if (files.to_process - attached >= limit) return files.waiting++;
    files.to_process++;
    return routeAll(file, file.attachment?.nesting ?? []);
  };
  const routeAll = async (file: FoundFile, nesting: number[]): Promise<void> => {
    checkDepth(nesting, settings);
    const attachments = await route(file, settings, reader, forecast);
    const below = nestingBelow(nesting, attachments.length, settings);
    for (const { name, bytes } of attachments) {
      const read = async (): Promise<Buffer> => Buffer.from(bytes);
      const attachment = { ...file, path: `${file.path}/${name}`, name, size: bytes.length, read };
      files.to_process++;
      attached++;
      await routeAll(attachment, below).catch(noteFor(attachment));
    }
  };
  const noteFor =
    (file: FoundFile) =>
    (error: unknown): void => {
      if (kindOf(error) !== 'input') throw error;
      failures.push({ file_path: file.path, error: messageOf(error) });
    };
  const lookOrNote = (candidate: Candidate): Promise<unknown> => look(candidate).catch(noteFor(candidate.file));
  const found = withUnfinished({ ...workspace, source, onUnchanged: () => files.unchanged++ });
  await eachAtOnce(found, settings.batch_size, lookOrNote, new AbortController().signal).finally(() => reader.close());

  const { pages, scans, inDoubt } = forecast;
  const passedOver = passedOverIn(source);
  const [ocr, fields] = [estimateCost(settings, scans), estimateFields(settings, plans, forecast.lengths)];
  const [inputTokens, outputTokens] = [ocr.inputTokens + fields.inputTokens, ocr.outputTokens + fields.outputTokens];
  const fieldsCost = fields.inputTokens > 0 ? fields.costUsd : 0;
  const costUsd =
    ocr.costUsd === null || fieldsCost === null ? null : Number((ocr.costUsd + fieldsCost).toPrecision(12));
  if (options.json) {
    const estimate = { input_tokens: inputTokens, output_tokens: outputTokens, cost_usd: costUsd };
    say(
      toJson(
        {
          dry_run: true,
          files,
          pages: { total: totalOf(pages), ...pages },
          pages_in_doubt: inDoubt,
          estimate,
          failures,
          ...(passedOver.length > 0 && { passed_over: passedOver }),
          ...(settings.prune && { to_prune: gone.map(({ path }) => path) }),
        },
        2,
      ),
    );
    return EXIT.done;
  }
  const tokens = `about ${number(inputTokens)} input and ${number(outputTokens)} output tokens, if no page is cached`;
  const price = costUsd === null ? 'unknown (see claude_prices)' : dollars(costUsd);
  say(
    `A run would process ${counted(files.to_process, 'file')} and ${counted(totalOf(pages), 'page')}. Nothing was changed.`,
    `  Files           ${number(files.unchanged)} unchanged, ${number(files.waiting)} waiting for a later run (--max-docs)`,
    `  Pages           ${pagesByMethod(pages)}`,
    ...(inDoubt > 0
      ? [
          `  In doubt        the layout of ${counted(inDoubt, 'page')}, which --ocr hard --engine claude sends to Claude`,
        ]
      : []),
    `  Estimated cost  ${inputTokens > 0 ? `${price} for ${tokens}` : '$0: no page goes to a model'}`,
    ...passedOverLines(passedOver, settings),
    ...gone.map(({ path }) => `would prune  ${oneLine(shortPath(path))}`),
    ...failures.map(({ file_path, error }) => `would fail  ${oneLine(shortPath(file_path))}: ${oneLine(error)}`),
  );
  return EXIT.done;
}

/** A run also finishes what an earlier one left, whatever its own inputs are. */
async function* withUnfinished(scope: Parameters<typeof agenda>[0]): AsyncIterable<Candidate> {
  const seen = new DigestMap();
  for await (const candidate of agenda(scope)) {
    const id = sha256(candidate.file.path);
    if (candidate.known.get(id)?.status === 'processing') seen.set(id);
    yield candidate;
  }
  for await (const file of knownFiles(scope.lake)) {
    if (file.status !== 'processing' || seen.has(file.file_id)) continue;
    yield { file: await findAgain(file, scope), known: new Map([[file.file_id, file]]) };
  }
}

const lengthOf = (parts: readonly { text: string }[]): number => parts.reduce((sum, { text }) => sum + text.length, 0);

/** Adds the file's pages to the forecast, and returns its attachments. */
async function route(
  file: FoundFile,
  settings: Settings,
  reader: DocumentReader,
  forecast: Forecast,
): Promise<Attachment[]> {
  const { ocr, engine, profile_mode, trim_to_pages, max_pages_per_pdf = Infinity } = settings;
  const limit = Math.min(profile_mode === 'profile_and_trim' ? trim_to_pages : Infinity, max_pages_per_pdf);
  const bytes = await readWithinLimit(file, settings);
  if (isTextFile(file.name)) {
    const text = decodeText(bytes, { encoding: settings.text_encoding });
    const kept = splitTextPages(text).slice(0, limit);
    forecast.pages.text_layer += kept.length;
    forecast.lengths.push(lengthOf(kept));
    return [];
  }
  const document = { id: sha256(bytes), name: file.name, load: async (): Promise<Buffer> => bytes };

  const profile = await reader.profile(document);
  const length = Math.min(profile.pages, limit);
  const numbers = Array.from({ length }, (_, index) => index + 1);
  const { pages } = await reader.readPages(document, numbers, { ocr: ocr === 'never' ? 'auto' : ocr, images: false });
  let characters = 0;
  for (const page of pages) {
    const scanned = page.route === 'ocr' && ocr !== 'never';
    const hard = page.route === 'text_layer' && engine === 'claude' ? page.hard : undefined;
    const sent = scanned ? page : hard;
    if (sent) forecast.scans.push({ width: sent.width, height: sent.height });
    if (page.route === 'text_layer' && page.doubts) forecast.inDoubt++;
    forecast.pages[sent ? engine : page.route === 'text_layer' ? 'text_layer' : 'none']++;
    characters += scanned ? SCAN_CHARACTERS : 'blocks' in page ? lengthOf(page.blocks) : 0;
  }
  forecast.lengths.push(characters);
  return profile.hasAttachments ? reader.attachments(document, settings.formats) : [];
}
