import { basename } from 'node:path';
import type { Bus, DeadLetterNote } from '@pagelake/bus';
import { PDF_SOURCE } from '@pagelake/lake';
import { sha256 } from '@pagelake/storage';
import { PAGE_SIZE, type Cause, type Errors, type Mishap, type Paged } from '../api.ts';
import { inTime } from '../in-time.ts';
import type { Tables } from './tables.ts';

/** How a file's `last_error` opens when the fault lies in some of its pages. */
const PAGE_LIST = /^(Pages? \d[\d, ]*(?: and \d+ more)?): /;
/** What differs between two messages of one cause: paths, URIs, ids and numbers. An HTTP status is part of the cause. */
const PARTICULARS = /(?<![^\s(])'\/[^']*'|(?<![^\s(])(?:\w+:\/)?\/\S+|(?<!answered )\b[\w-]*\d[\w.-]*/g;

type FlawedRow = Record<'file_id' | 'name' | 'status' | 'error' | 'time', string> & { code: string | null };
type Incident = Mishap & { cause: string };

/** Equal for errors that have the same cause. Only an error without a code is told by its words. */
export function causeOf(message: string, code?: string | null): string {
  return sha256(code ?? message.replace(PAGE_LIST, '').replaceAll(PARTICULARS, '#')).slice(0, 16);
}

export const causeOfLetter = ({ stage, cause }: DeadLetterNote): string => causeOf(`${stage}: ${cause}`);

export async function errors(tables: Tables, bus: Bus): Promise<Errors> {
  const [files, letters] = await Promise.all([
    flawedFiles(tables),
    // Failed files are still worth showing while the broker is away.
    inTime('bus', bus.deadLetters()).catch(() => null),
  ]);
  return { files: grouped(files), dead_letters: letters && grouped(letters.toReversed().map(incidentOf)) };
}

/** Failed and partial files, latest first. */
export async function flawedFiles(tables: Tables): Promise<(Incident & { file_id: string })[]> {
  const coded = await tables.has(PDF_SOURCE, ['last_error_code']);
  const rows = await tables.rows<FlawedRow>(
    `SELECT file_id, file_name AS name, processing_status AS status, updated_at AS time,
            coalesce(last_error, 'No cause was recorded.') AS error, ${coded ? 'last_error_code' : 'NULL'} AS code
     FROM pdf_source WHERE processing_status IN ('failed', 'partial') ORDER BY updated_at DESC, file_id`,
  );
  // An outage can fail very many files with one message.
  const causes = new Map<string, string>();
  return rows.map(({ file_id, name, status, error, code, time }) => {
    const cause = causes.get(code ?? error) ?? causeOf(error, code);
    causes.set(code ?? error, cause);
    const pages = PAGE_LIST.exec(error)?.[1]?.toLowerCase();
    const note = pages ? `${status}, ${pages}` : status;
    return { file_id, name, time, note, message: error.replace(PAGE_LIST, ''), cause };
  });
}

function incidentOf(letter: DeadLetterNote): Incident {
  const { stage, topic, partition, offset, path, page_number, attempts } = letter;
  const tries = `${attempts} ${attempts === 1 ? 'try' : 'tries'}`;
  return {
    file_id: letter.file_id,
    name: path ? basename(path) : `${topic}, partition ${partition}, offset ${offset}`,
    time: new Date(letter.failed_at).toISOString(),
    note: page_number ? `page ${page_number}, ${tries}` : tries,
    message: `${stage}: ${letter.cause}`,
    cause: causeOfLetter(letter),
  };
}

/** The commonest causes, each with its latest cases. */
function grouped(incidents: Incident[]): Paged<Cause> {
  const groups = [...Map.groupBy(incidents, ({ cause }) => cause)].sort(([, a], [, b]) => b.length - a.length);
  const items = groups.slice(0, PAGE_SIZE).map(([id, cases]) => ({
    id,
    message: cases[0]?.message ?? '',
    count: cases.length,
    latest: cases
      .slice(0, PAGE_SIZE)
      .map(({ file_id, name, note, time, message }) => ({ file_id, name, note, time, message })),
  }));
  return { total: groups.length, items };
}
