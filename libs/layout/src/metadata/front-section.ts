import { type Block, has, type Section, type SectionDraft } from '@pagelake/document';

/** What metadata is read from. `type` is the same for sections in the same size and weight, where those are known. */
export type SectionText = Pick<Section, 'value' | 'kind' | 'page_number' | 'heading_level'> &
  Partial<Pick<Section, 'bbox'>> & { type?: string };

/** Front matter ends within this many blocks. */
const FRONT_BLOCKS = 300;

/** Gives each draft on the first pages the type of the block that it starts with. */
export function withTypes(drafts: readonly SectionDraft[], lineOf: ReadonlyMap<Block, number>): SectionText[] {
  const blockAt = new Map(
    lineOf
      .entries()
      .take(FRONT_BLOCKS)
      .map(([block, line]) => [line, block]),
  );
  return drafts.map((draft) => {
    const block = blockAt.get(draft.line_number);
    return block && !has(block, 'scanned') ? { ...draft, type: `${block.size} ${has(block, 'bold')}` } : draft;
  });
}

/** What programs write into a file's properties when its author did not. */
const PLACEHOLDER =
  /^(?:unknown|none|title|author|user|admin\w*|owner|anonymous|(?:document|slide|presentation|book) ?\d*|\S*[\d_]\S*)$/i;
const PROGRAM_OR_FILE =
  /^(?:untitled|microsoft (?:word|excel|powerpoint) - |powerpoint presentation|microsoft office user|doi:)|\.(?:docx?|pdf|tex|dvi|indd|qx[dp]|pptx?|xlsx?|odt|rtf|txt|html?|e?ps)$|\d\.\.\d+$/i;

/** A property of the file, unless a program filled it in. */
export function stated(value: string | null | undefined): string | null {
  const text = value?.trim();
  return text && !PLACEHOLDER.test(text) && !PROGRAM_OR_FILE.test(text) ? text : null;
}

/** Whether a section stands in another column of the same page, such as a sidebar. */
export function isBeside(section: SectionText, other: SectionText): boolean {
  const [a, b] = [section.bbox, other.bbox];
  return !!a && !!b && section.page_number === other.page_number && (a[0] >= b[2] || a[2] <= b[0]);
}
