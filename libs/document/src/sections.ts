import type { Section } from './model.ts';

export type SectionDraft = Omit<Section, 'paragraph_number' | 'section_name'>;

/** Drops paragraphs that are too short, numbers the rest without gaps, and names the heading above each. */
export function numberSections(drafts: readonly SectionDraft[], minParagraphLength: number): Section[] {
  const sections: Section[] = [];
  let heading: string | null = null;
  for (const draft of drafts) {
    const isShort = draft.kind === 'paragraph' && draft.value.length < minParagraphLength;
    if (isShort || draft.value === '') continue;
    if (draft.kind === 'heading') heading = draft.value;
    sections.push({ ...draft, paragraph_number: sections.length + 1, section_name: heading });
  }
  return sections;
}
