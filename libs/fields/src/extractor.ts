import { openClaude, type PaidReply } from '@pagelake/claude';
import { locationsOf, type Settings } from '@pagelake/config';
import { codeOf, kindOf, messageOf, PagelakeError } from '@pagelake/errors';
import type { Row } from '@pagelake/lake';
import { openStore } from '@pagelake/storage';
import pLimit from 'p-limit';
import { answerOf, type Answer } from './answer.ts';
import { locatorOf, type Locate } from './evidence.ts';
import { partsOf, sizeOf, type Passage } from './parts.ts';
import type { Field, Plan } from './plan.ts';
import { Replies, type Reader } from './replies.ts';
import { requestFor } from './request.ts';
import { tablesOf, type FilledTable } from './rows.ts';

/** A file's rows of `pdf_sections` and `pdf_table_cells`, as the last processor left them. */
export interface Source {
  sections: readonly Row[];
  cells: readonly Row[];
}

export interface Extracted {
  tables: FilledTable[];
  /** The replies that were not in the cache. */
  paid: PaidReply[];
  /** Why some of the tables have no rows. */
  failure?: { error: string; error_code: string };
}

export interface Extractor {
  /** Throws only where the work should be tried again: on a `halt`, an `outage` or a stop. */
  extract(source: Source, reader: Reader): Promise<Extracted>;
  close(): Promise<void>;
}

/** One long document leaves most of the calls to other files. */
const PARTS_AT_ONCE = 4;
/** A reply to so few characters that still does not fit is a loop, which more splitting would only pay for again. */
const SMALLEST_PART = 1000;
const TOO_LONG = ['max_tokens', 'model_context_window_exceeded'];

/** It makes no call. Settings that cannot work, such as a missing key, throw a `usage` error. */
export async function openExtractor(plans: readonly Plan[], settings: Settings): Promise<Extractor> {
  const replies = new Replies(
    await openClaude(settings),
    await openStore(locationsOf(settings).cache, settings),
    settings,
  );

  return {
    async extract({ sections, cells }, reader) {
      const passages = sections
        .map((row) => ({
          section: Number(row.paragraph_number),
          page: Number(row.page_number),
          text: String(row.value ?? ''),
        }))
        .filter(({ text }) => text.trim() !== '');
      const locate = locatorOf(sections, cells);
      const result: Extracted = { tables: [], paid: [] };
      for (const plan of plans) {
        const ask = askerFor(plan, settings, replies, reader, result.paid);
        const answer = await answerTo(plan, passages, ask, locate).catch((error: unknown) => {
          if (reader.draining.aborted || kindOf(error) === 'halt' || kindOf(error) === 'outage') throw error;
          const message = `The fields of ${plan.main.name} were not extracted. ${messageOf(error)}`;
          result.failure ??= { error: message, error_code: codeOf(error) ?? 'fields_failed' };
          return undefined;
        });
        result.tables.push(...tablesOf(plan, answer, locate));
      }
      return result;
    },
    close: () => replies.close(),
  };
}

/** An answer for each part of the passages, in order. */
type Ask = (passages: readonly Passage[], isWhole: boolean) => Promise<Answer[]>;

function askerFor(plan: Plan, settings: Settings, replies: Replies, reader: Reader, paid: PaidReply[]): Ask {
  async function askOne(part: Passage[], isWhole: boolean): Promise<Answer[]> {
    const request = requestFor(plan, part, isWhole, settings);
    const reply = await replies.get(
      request,
      reader,
      ({ text, stopReason }) => stopReason !== 'end_turn' || !!answerOf(text, plan),
    );
    if ('costUsd' in reply) paid.push(reply);
    const where = `page ${part[0]!.page}${part.at(-1)!.page > part[0]!.page ? ` to ${part.at(-1)!.page}` : ''}`;
    if (TOO_LONG.includes(reply.stopReason ?? '')) {
      if (sizeOf(part) > SMALLEST_PART) return askAll(partsOf(part, Math.ceil(sizeOf(part) / 2)), false, 1);
      throw new PagelakeError(
        'input',
        'fields_cut_off',
        `The reply for ${where} was cut off. Raise claude_max_tokens above ${request.maxTokens}.`,
      );
    }
    if (reply.stopReason !== 'end_turn') {
      throw new PagelakeError(
        'input',
        'fields_refused',
        `Claude declined to answer for ${where} (${reply.stopReason}).`,
      );
    }
    const answer = answerOf(reply.text, plan);
    if (answer) return [answer];
    const next = 'Check that the model and its provider have structured outputs.';
    throw new PagelakeError('input', 'fields_malformed', `The reply for ${where} does not follow the schema. ${next}`);
  }

  /** After a failure no further part is paid for, and those under way are waited for, so that they are counted. */
  async function askAll(parts: Passage[][], isWhole: boolean, atOnce: number): Promise<Answer[]> {
    const errors: unknown[] = [];
    const answers = await pLimit(atOnce).map(parts, (part) =>
      errors.length > 0
        ? []
        : askOne(part, isWhole && parts.length === 1).catch((error: unknown) => (errors.push(error), [])),
    );
    if (errors.length > 0) throw errors[0];
    return answers.flat();
  }

  return (passages, isWhole) => askAll(partsOf(passages, plan.part_characters), isWhole, PARTS_AT_ONCE);
}

/** Joins the parts' answers. Where they give one field several values, the model sees those sections together. */
async function answerTo(plan: Plan, passages: Passage[], ask: Ask, locate: Locate): Promise<Answer> {
  const answers = await ask(passages, true);
  const findingsIn = (all: Answer[], { name }: Field): Answer['main'][string] =>
    all.flatMap(({ main }) => main[name] ?? []);
  const main = Object.fromEntries(plan.main.fields.map((field) => [field.name, findingsIn(answers, field)]));

  const disputes = (answers.length > 1 ? plan.main.fields : []).flatMap((field) => {
    const rivals = field.isList
      ? []
      : main[field.name]!.flatMap((finding) => {
          const place = locate(finding, field.value);
          return place ? [{ value: finding.value, section: place.paragraph_number }] : [];
        });
    return new Set(rivals.map(({ value }) => value)).size > 1 ? [{ field, rivals }] : [];
  });
  if (disputes.length > 0) {
    // With the section before each, which may be its label.
    const cited = new Set(disputes.flatMap(({ rivals }) => rivals.flatMap(({ section }) => [section - 1, section])));
    const settled = await ask(
      passages.filter(({ section }) => cited.has(section)),
      false,
    );
    for (const { field } of disputes) main[field.name] = findingsIn(settled, field);
  }
  return { main, items: plan.items.map((_, at) => answers.flatMap(({ items }) => items[at]!)) };
}
