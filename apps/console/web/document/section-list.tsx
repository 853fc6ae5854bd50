import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Figure, PageContent, Section } from '../../src/content-api.ts';
import { words } from '../format.ts';
import { apiUrl } from '../server.ts';
import { Icon } from '../ui/icon.tsx';
import { GridTable, RichText } from '../ui/rich-text.tsx';
import { Empty } from '../ui/states.tsx';
import type { Region } from './page-image.tsx';
import { revealChosen } from './reveal.ts';

/** Ties a list to the boxes on the page. A section goes by its paragraph number, and a figure by its own, negated. */
export interface Selection {
  chosen: number;
  hovered: number | undefined;
  choose(number: number): void;
  hover(number: number | undefined): void;
}

type Entry = Region & ({ section: Section } | { figure: Figure });

/** A page's sections and figures, in reading order. */
export function entriesOf({ continued, sections, figures }: PageContent): Entry[] {
  const entries = [
    ...[...continued, ...sections].map((section) => {
      const { paragraph_number: number, kind: tone, bbox } = section;
      return { section, number, order: number, label: String(number), tone, bbox };
    }),
    ...figures.map((figure) => {
      const { figure_number, after_paragraph, bbox } = figure;
      return { figure, number: -figure_number, order: after_paragraph + 0.5, label: '', tone: 'figure', bbox };
    }),
  ];
  return entries.sort((a, b) => a.order - b.order);
}

interface SectionListProps {
  fileId: string;
  content: PageContent;
  selection: Selection;
  marks: RegExp | undefined;
  /** The page has an image, on which a section should have a box. */
  boxed: boolean;
}

export function SectionList({ fileId, content, selection, marks, boxed }: SectionListProps): VNode {
  const { chosen, hovered, choose, hover } = selection;
  const list = useRef<HTMLOListElement>(null);
  const reveal = (): void => revealChosen(list.current?.closest('.text'));
  useEffect(reveal, [chosen, content]);
  const entries = entriesOf(content);
  if (entries.length === 0) {
    return (
      <Empty icon="file" title="No section starts on this page">
        Markdown shows all that was read on it.
      </Empty>
    );
  }

  const tabStop = entries.some(({ number }) => number === chosen) ? chosen : entries[0]?.number;
  const remarkOn = (entry: Entry): string | false =>
    'section' in entry && entry.section.page_number < content.page_number
      ? ` · continued from page ${entry.section.page_number}`
      : boxed && !entry.bbox && entry.number === chosen && ' · its place on the page is not known';
  const bodyOf = (entry: Entry): ComponentChildren => {
    if ('section' in entry) return <SectionBody fileId={fileId} section={entry.section} marks={marks} />;
    const { image_id: id, caption } = entry.figure;
    const url = apiUrl('figure', { file_id: fileId, id });
    return (
      <a href={url} target="_blank" title="Open at full size">
        <img src={url} alt={caption ?? 'A figure'} onLoad={reveal} />
      </a>
    );
  };
  return (
    <ol ref={list} class="sections" aria-label="Sections">
      {entries.map((entry) => (
        <li
          key={entry.number}
          class={entry.number === hovered ? 'hovered' : undefined}
          data-tone={entry.tone}
          aria-current={entry.number === chosen}
          tabIndex={entry.number === tabStop ? 0 : -1}
          onFocus={() => choose(entry.number)}
          onKeyDown={moveFocus}
          onPointerEnter={() => hover(entry.number)}
          onPointerLeave={() => hover(undefined)}
        >
          <span class="number">{entry.label}</span>
          <small>
            {words(entry.tone)}
            {remarkOn(entry)}
          </small>
          {bodyOf(entry)}
        </li>
      ))}
    </ol>
  );
}

function SectionBody({ fileId, section, marks }: { fileId: string; section: Section; marks?: RegExp }): VNode {
  const { grid, links, value, paragraph_number } = section;
  return grid ? (
    <>
      <a
        class="csv"
        href={apiUrl('csv', { file_id: fileId, section: paragraph_number })}
        aria-label="Download as CSV"
        download
      >
        <Icon name="down" />
        CSV
      </a>
      <GridTable grid={grid} marks={marks} links={links} />
    </>
  ) : (
    <p dir="auto">
      <RichText text={value} marks={marks} links={links} />
    </p>
  );
}

function moveFocus(event: KeyboardEvent): void {
  const item = event.currentTarget as Element;
  const next = { ArrowDown: item.nextElementSibling, ArrowUp: item.previousElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus({ preventScroll: true });
}
