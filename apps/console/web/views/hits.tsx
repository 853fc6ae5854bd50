import type { VNode } from 'preact';
import type { Match, Passage, Passages } from '../../src/content-api.ts';
import { counted } from '../format.ts';
import { linkToFile } from '../location.ts';
import { apiUrl, useRemote, type Remote } from '../server.ts';
import { Pager } from '../ui/controls.tsx';
import { GridTable, marksOf, RichText } from '../ui/rich-text.tsx';
import { Callout, Empty, Loaded } from '../ui/states.tsx';

const ORDERS: Record<Match, string> = {
  ranked: 'ranked by their words',
  semantic: 'ranked by meaning',
  hybrid: 'ranked by words and meaning',
  keyword: 'with this phrase',
};

interface HitsProps {
  query: string;
  found: Remote<Passages>;
  page: number;
  filtered?: boolean;
  inOneFile?: boolean;
}

/** The sections of one file that hold a phrase. */
export function HitsInFile({ query, file, page }: { query: string; file: string; page: number }): VNode {
  const found = useRemote<Passages>(apiUrl('passages', { query, match: 'keyword', file, page }));
  return <Hits query={query} found={found} page={page} inOneFile />;
}

export function Hits({ query, found, page, filtered, inOneFile }: HitsProps): VNode {
  return (
    <Loaded from={found}>
      {({ match, total, items, notes }) => {
        const phrase = match === 'keyword' ? query : undefined;
        const advice = phrase ? 'Letter case does not matter, but the words must stand together.' : 'Try other words.';
        return total === 0 ? (
          <Empty icon="search" title={`Nothing was found for “${query}”`}>
            {notes.join(' ') || (filtered ? `${advice} Filters are narrowing the search.` : advice)}
          </Empty>
        ) : (
          <>
            {notes.map((note) => (
              <Callout tone="partial">{note}</Callout>
            ))}
            <p class="tally" role="status">
              {counted(total, phrase ? 'section' : 'passage')} {ORDERS[match]}
            </p>
            <ol class="hits">
              {items.map((hit) => (
                <Hit hit={hit} phrase={phrase} inOneFile={inOneFile} />
              ))}
            </ol>
            <Pager page={page} total={total} name="hits" />
          </>
        );
      }}
    </Loaded>
  );
}

function Hit({ hit, phrase, inOneFile }: { hit: Passage; phrase?: string; inOneFile?: boolean }): VNode {
  const { page_number: page, paragraph_number: section, section_path, words } = hit;
  const marks = marksOf(phrase, words);
  const path = section_path.join(' › ');
  return (
    <li>
      <a href={linkToFile(hit.file_id, { page, section, mark: phrase, words: words.join(' ') })}>
        <span class="source">
          {!inOneFile && <b>{hit.file_name}</b>}
          <span class="page">Page {page}</span>
          {path && <span title={path}>{path}</span>}
        </span>
        {hit.excerpt && (
          <p dir="auto">
            <RichText text={hit.excerpt} marks={marks} />
          </p>
        )}
        {hit.tables.map(({ grid, rows_left_out }) => (
          <>
            <GridTable grid={grid} marks={marks} />
            {rows_left_out > 0 && <small>{counted(rows_left_out, 'other row')} not shown</small>}
          </>
        ))}
      </a>
    </li>
  );
}
