import type { Section } from './model.ts';

/** A draft without `last_page_number` ends on the page where it starts. */
export type SectionDraft = Omit<Section, 'paragraph_number' | 'section_name' | 'section_path' | 'last_page_number'> &
  Partial<Pick<Section, 'last_page_number'>>;

/** Where the user sets no least length, text shorter than this is a scrap, unless it is a figure or its label. */
const SCRAP_LENGTH = 10;
/** An amount, a date or an address has no more characters than this. Longer text is prose, which has no label. */
const LONGEST_VALUE = 80;
/** A label and its value may be this many blocks apart in reading order, as when a form is read column by column. */
const LABEL_REACH = 40;
/** Each section repeats the headings above it, so a longer one, which is body text marked by mistake, names none. */
const LONGEST_HEADING = 2000;

const hasDigit = ({ value }: SectionDraft): boolean => /\p{N}/u.test(value);

function shareRow(one: SectionDraft, other: SectionDraft): boolean {
  if (!one.bbox || !other.bbox || one.page_number !== other.page_number) return false;
  return one.bbox[1] < other.bbox[3] && other.bbox[1] < one.bbox[3];
}

function isFigureOrLabel(drafts: readonly SectionDraft[], at: number): boolean {
  const draft = drafts[at]!;
  if (hasDigit(draft) || draft.links) return true;
  if (!/[\p{L}\p{Sc}%#]/u.test(draft.value)) return false;
  const next = drafts[at + 1];
  if (next && hasDigit(next) && /[:：]$/.test(draft.value)) return true;
  return drafts
    .slice(Math.max(0, at - LABEL_REACH), at + LABEL_REACH)
    .filter(hasDigit)
    .some(
      (other) =>
        shareRow(draft, other) ||
        ((other === next || other === drafts[at - 1]) &&
          other.kind !== 'heading' &&
          other.value.length <= LONGEST_VALUE),
    );
}

/** Drops paragraphs that are too short, numbers the rest without gaps, and names the headings above each. */
export function numberSections(drafts: readonly SectionDraft[], minParagraphLength?: number): Section[] {
  const sections: Section[] = [];
  let headings: { value: string; level: number }[] = [];
  for (const [at, draft] of drafts.entries()) {
    const { kind, value } = draft;
    const isShort = kind === 'paragraph' && value.length < (minParagraphLength ?? SCRAP_LENGTH);
    if (value === '' || (isShort && (minParagraphLength !== undefined || !isFigureOrLabel(drafts, at)))) continue;
    if (kind === 'heading' && value.length <= LONGEST_HEADING) {
      const level = draft.heading_level ?? 1;
      headings = [...headings.filter((above) => above.level < level), { value, level }];
    }
    sections.push({
      ...draft,
      paragraph_number: sections.length + 1,
      last_page_number: draft.last_page_number ?? draft.page_number,
      section_name: headings.at(-1)?.value ?? null,
      section_path: headings.map((heading) => heading.value),
    });
  }
  return sections;
}
