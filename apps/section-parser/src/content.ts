import type { PageExtracted } from '@pagelake/events';
import { type Page, pageToMarkdown, type ParsedDocument, type ParseOptions } from '@pagelake/document';
import { parsePages, withEditedText } from '@pagelake/layout';
import { parseText, splitTextPages, type TextPage } from '@pagelake/text';

/** A file's pages, whether they came as blocks or as one text. */
export interface Content {
  /** Each page's text, with the event that brought it. With `parsed`, the text as it stands in that document. */
  pages(parsed?: ParsedDocument): (TextPage & { source: PageExtracted })[];
  /** `edited` is what processors made of the pages. They may have dropped some, or split one into several. */
  parse(options: ParseOptions, edited?: TextPage[]): ParsedDocument;
}

export function contentOf(events: PageExtracted[]): Content {
  const [first] = events;
  return typeof first?.body?.text === 'string' ? ofText(first.body.text, first) : ofBlocks(events);
}

function ofText(text: string, source: PageExtracted): Content {
  const all = splitTextPages(text);
  const kept = all.slice(0, source.total_pages);
  const markdown = /\.md$/i.test(source.job.name);
  return {
    pages: () => kept.map((page) => ({ ...page, source: { ...source, total_pages: all.length } })),
    parse: (options, edited) =>
      parseText(text, { ...options, markdown, editedPages: edited ?? (kept.length < all.length ? kept : undefined) }),
  };
}

function ofBlocks(events: PageExtracted[]): Content {
  const pages = new Map(events.map((event) => [event.page_number, pageOf(event)]));
  return {
    pages(parsed) {
      const texts = new Map(parsed?.pages.map(({ number, text }) => [number, text]));
      return events.map((source) => ({
        number: source.page_number,
        text: texts.get(source.page_number) ?? pageToMarkdown(source.body?.blocks ?? []),
        source,
      }));
    },
    parse(options, edited) {
      if (!edited) return parsePages([...pages.values()], options);
      const changed = [...Map.groupBy(edited, ({ number }) => number)].map(([number, parts]) => {
        const page = pages.get(number) ?? { number, label: null, blocks: [] };
        const text = parts.map((part) => part.text).join('\n\n');
        return text === pageToMarkdown(page.blocks) ? page : withEditedText(page, text);
      });
      return parsePages(
        changed.sort((a, b) => a.number - b.number),
        options,
      );
    },
  };
}

function pageOf({ page_number, label, body }: PageExtracted): Page {
  return { number: page_number, label, blocks: body?.blocks ?? [] };
}
