import { endsSentence, isCapitals, numberingDepth, startsLowerCase } from '../text/cues.ts';
import { isPublicationRecord } from '../text/front-labels.ts';
import { authorsIn, isAffiliation, isDate } from '../text/names.ts';
import { isBeside, type SectionText } from './front-section.ts';
import { KEYWORDS } from './keywords.ts';

const ABSTRACT =
  /^(?:a ?b ?s ?t ?r ?a ?c ?t|s ?u ?m ?m ?a ?r ?y|résumé|resumen|resumo|zusammenfassung)(?:\s*$|\s*[.:|—–-]+\s*|\s+(?=\S))/i;
/** The parts of a structured abstract. */
const PART =
  /^(?:background|context|introduction|importance|rationale|motivation|objectives?|aims?|purpose|(?:study )?design|settings?|participants|patients|interventions?|materials?|methods?|methodology|main|measurements|(?:principal |key )?(?:findings|results?)|discussion|limitations|interpretation|significance|conclusions?)(?:(?: and| &|,|\/)? ?(?:aims?|objectives?|purpose|methods?|(?:principal )?findings|results|discussion|significance|relevance|outcomes?|measures|setting|participants))*/i;
/** What publishers print at the end of an abstract's last paragraph. */
const IMPRINT = /(?<=[.)]) (?:(?:Crown )?(?:Copyright )?[©Ó] ?(?:\d{4}|The )|Copyright \d{4}|DOI: ?(?:10\.|http)).*$/s;
/** In characters: beyond this, an abstract with no heading after it has run into the body. */
const LONGEST_ABSTRACT = 4000;
/** A later paragraph with fewer characters is a date or a notice under the abstract. */
const SHORTEST_PARAGRAPH = 100;
/** Without a label, text with fewer characters is an affiliation or a teaser. */
const SHORTEST_UNLABELLED = 200;
/** Prose has at least this share of its words in lower case, and a list of addresses has not. */
const PROSE_SHARE = 0.6;
/** As shares of the page: text may start this far above a label at its side, and widths this close are the same. */
const SLACK = { sideLabel: 0.02, width: 0.06 };

export function opensAbstract({ value, kind }: SectionText): boolean {
  const label = ABSTRACT.exec(value)?.[0];
  if (!label) return false;
  // "Summary of changes" and "Abstract algebra is…" only start with the word.
  return (
    label === value || (kind !== 'heading' && (/[.:|—–-]/.test(label) || /^\p{Lu}/u.test(value.slice(label.length))))
  );
}

function isProse({ kind, value }: SectionText): boolean {
  const words = value.split(' ');
  return kind === 'paragraph' && words.filter(startsLowerCase).length > PROSE_SHARE * words.length;
}

const opensKeywords = ({ value }: SectionText): boolean => KEYWORDS.exec(value)?.index === 0;
const opensBody = ({ kind, value }: SectionText): boolean =>
  kind === 'heading' && (/^(?:\S+ ){0,2}(?:introduction|background)$/i.test(value) || numberingDepth(value) === 1);
const partNamedBy = ({ value }: SectionText): string | undefined =>
  PART.exec(value)?.[0] === value.replace(/[.:]$/, '') ? value.replace(/[.:]$/, '') : undefined;

/** Whether a paragraph opens with the name of a part: "Methods: We", or "Methods We". */
function opensPart({ value }: SectionText): boolean {
  const label = PART.exec(value)?.[0];
  return (
    (label !== undefined && /^(?:[^.:]{0,20}[.:]| \p{Lu})/u.test(value.slice(label.length))) ||
    (value.length > SHORTEST_PARAGRAPH && /^[\p{L} ]{3,40}: /u.test(value))
  );
}

/** The sections after a label, without those of a column beside the abstract. */
function columnAfter(front: readonly SectionText[], at: number): SectionText[] {
  const label = front[at]!;
  const after = front.slice(at + 1).filter(({ kind }) => kind !== 'footnote' && kind !== 'caption');
  const isAbove = ({ bbox, page_number }: SectionText): boolean =>
    page_number === label.page_number && !!bbox && bbox[1] < (label.bbox?.[1] ?? 0) - SLACK.sideLabel;
  const text =
    label.value.length > SHORTEST_PARAGRAPH
      ? label
      : after.find(
          (section) =>
            section.value.length > SHORTEST_PARAGRAPH &&
            isProse(section) &&
            !isAbove(section) &&
            !isPublicationRecord(section.value),
        );
  if (!text) return after;
  const carriesOn = (section: SectionText): boolean =>
    opensPart(section) && isProse(section) && !isPublicationRecord(section.value) && !opensKeywords(section);
  return after.filter((section) => !isBeside(section, text) || opensBody(section) || carriesOn(section));
}

function joined(parts: readonly string[]): string | null {
  const text = parts.join('\n\n');
  const keywords = KEYWORDS.exec(text);
  const own = keywords && /[:—–]/.test(keywords[0]) ? text.slice(0, keywords.index) : text;
  return own.replace(IMPRINT, '').trim() || null;
}

/** The paragraphs of an abstract that starts with `inline`, or with the first of `sections` if that is empty. */
function gather(inline: string, opening: SectionText, sections: readonly SectionText[]): string | null {
  const parts = inline ? [inline] : [];
  const named = new Set<string>();
  let part: string | undefined;
  for (const section of sections) {
    const name = partNamedBy(section);
    // The body opens with the name of a part too, but after the conclusions, or after text that had no such names.
    const isOpen = named.size > 0 ? ![...named].some((other) => /^conclu|^interp/i.test(other)) : parts.length === 0;
    if (name && isOpen && !named.has(name)) {
      named.add((part = name));
      continue;
    }
    const { kind, value, page_number } = section;
    const isText = kind === 'paragraph' || (kind === 'list_item' && !inline);
    if (!isText || opensKeywords(section) || isCapitals(value) || isPublicationRecord(value)) break;
    const isElsewhere = parts.length > 0 && (page_number !== opening.page_number || value.length < SHORTEST_PARAGRAPH);
    const changesType = parts.length > 0 && section.type !== sections.find(isProse)?.type;
    if (!part && !opensPart(section) && (inline || isElsewhere || changesType)) break;
    if (parts.join('').length > LONGEST_ABSTRACT) break;
    parts.push(part ? `${part}: ${value}` : value);
    part = undefined;
  }
  return joined(parts);
}

export function labelledAbstract(front: readonly SectionText[]): string | null {
  const labels = front.flatMap((section, at) =>
    // A graphical abstract has the same label, and no text.
    opensAbstract(section) && !/^graphical$/i.test(front[at - 1]?.value ?? '') ? at : [],
  );
  const at = labels.find((place) => /^a/i.test(front[place]!.value)) ?? labels[0];
  if (at === undefined) return null;
  return gather(front[at]!.value.replace(ABSTRACT, ''), front[at]!, columnAfter(front, at));
}

function isSetApart(abstract: SectionText, body: SectionText): boolean {
  if (abstract.type !== body.type) return true;
  const widthOf = ({ bbox }: SectionText): number => (bbox ? bbox[2] - bbox[0] : 0);
  return Math.abs(widthOf(abstract) - widthOf(body)) > SLACK.width;
}

/** The first prose under an article's by-line, if keywords or the introduction follow it or its type sets it apart. */
export function unlabelledAbstract(front: readonly SectionText[], bylineAt: number): string | null {
  const isLong = (section: SectionText): boolean =>
    section.value.length > SHORTEST_UNLABELLED && isProse(section) && !isPublicationRecord(section.value);
  const at = front.findIndex((section, place) => place > bylineAt && isLong(section));
  const first = front[at];
  if (!first || first.page_number !== front[bylineAt]?.page_number || !endsSentence(joined([first.value]) ?? ''))
    return null;
  const isHeaded = front
    .slice(bylineAt + 1, at)
    .some(
      ({ kind, value }) =>
        kind === 'heading' && !isAffiliation(value) && authorsIn(value).length === 0 && !isPublicationRecord(value),
    );
  if (isHeaded) return null;
  const rest = front.slice(at + 1).filter(({ kind }) => kind !== 'footnote' && kind !== 'caption');
  const end = rest.findIndex(
    (section) => !(opensPart(first) && opensPart(section) && isProse(section) && !opensKeywords(section)),
  );
  const [next, body] = [rest[end], rest.slice(end).find(isLong)];
  const isScholarly = front.some(
    ({ value, page_number }) =>
      page_number === first.page_number && (isAffiliation(value) || isPublicationRecord(value)),
  );
  const isDated = isDate(front[at - 1]?.value ?? '');
  const isAbstract =
    (next && opensKeywords(next)) ||
    (isDated && next && opensBody(next) && body && isSetApart(first, body)) ||
    (isScholarly && ((next && opensBody(next)) || (body && isSetApart(first, body))));
  return isAbstract ? gather(first.value, first, columnAfter(front, at)) : null;
}
