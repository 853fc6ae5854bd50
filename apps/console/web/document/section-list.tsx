import { tableFromMarkdown } from '@pagelake/document';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { SectionRow } from '../../src/api.ts';
import { words } from '../format.ts';
import { Marked } from '../ui/labels.tsx';
import { Empty } from '../ui/states.tsx';
import { revealChosen } from './reveal.ts';

/** Ties the list to the boxes on the page. Sections go by their paragraph number. */
export interface Selection {
  chosen: number;
  hovered: number | undefined;
  choose(section: number): void;
  hover(section: number | undefined): void;
}

interface SectionListProps {
  sections: SectionRow[];
  selection: Selection;
  phrase: string | undefined;
}

export function SectionList({ sections, selection, phrase }: SectionListProps): VNode {
  const { chosen, hovered, choose, hover } = selection;
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => revealChosen(list.current?.closest('.text')), [chosen, sections]);
  if (sections.length === 0) {
    return (
      <Empty icon="file" title="No section starts on this page">
        Text that runs on from an earlier page is listed there. Markdown shows all that is on this one.
      </Empty>
    );
  }

  const tabStop = sections.some((section) => section.paragraph_number === chosen)
    ? chosen
    : sections[0]?.paragraph_number;
  return (
    <ol ref={list} class="sections" aria-label="Sections">
      {sections.map(({ paragraph_number: number, kind, value, bbox }) => (
        <li
          key={number}
          class={number === hovered ? 'hovered' : undefined}
          data-tone={kind}
          aria-current={number === chosen}
          tabIndex={number === tabStop ? 0 : -1}
          onFocus={() => choose(number)}
          onKeyDown={moveFocus}
          onPointerEnter={() => hover(number)}
          onPointerLeave={() => hover(undefined)}
        >
          <span class="number">{number}</span>
          <small>
            {words(kind)}
            {!bbox && number === chosen && ' · its place on the page is not known'}
          </small>
          {kind === 'table' ? (
            <Grid markdown={value} phrase={phrase} />
          ) : (
            <p dir="auto">
              <Marked text={value} phrase={phrase} />
            </p>
          )}
        </li>
      ))}
    </ol>
  );
}

function moveFocus(event: KeyboardEvent): void {
  const item = event.currentTarget as Element;
  const next = { ArrowDown: item.nextElementSibling, ArrowUp: item.previousElementSibling }[event.key];
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus({ preventScroll: true });
}

function Grid({ markdown, phrase }: { markdown: string; phrase: string | undefined }): VNode {
  return (
    <div class="grid">
      <table>
        {tableFromMarkdown(markdown).map((cells, at) => {
          const Cell = at === 0 ? 'th' : 'td';
          return (
            <tr>
              {cells.map((cell) => (
                <Cell dir="auto">
                  <Marked text={cell} phrase={phrase} />
                </Cell>
              ))}
            </tr>
          );
        })}
      </table>
    </div>
  );
}
