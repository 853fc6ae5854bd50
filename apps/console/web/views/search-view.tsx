import type { VNode } from 'preact';
import { MATCHES, SECTION_KINDS, type Match, type Passages } from '../../src/content-api.ts';
import { words } from '../format.ts';
import { amend, pageIn, useTitle, type Place } from '../location.ts';
import { apiUrl, useRemote } from '../server.ts';
import { Choice, SearchField } from '../ui/controls.tsx';
import { Empty } from '../ui/states.tsx';
import { Hits } from './hits.tsx';

const MATCH_NAMES: Record<Match, string> = { ranked: 'Words', semantic: 'Meaning', hybrid: 'Both', keyword: 'Phrase' };

export function SearchView({ query }: Pick<Place, 'query'>): VNode {
  useTitle('Search');
  const { find, file, kind = '', pages } = query;
  const match = MATCHES.find((known) => known === query.match);
  const page = pageIn(query.hits);
  const found = useRemote<Passages>(find && apiUrl('passages', { query: find, match, file, kind, pages, page }));
  const setter = (name: string) => (text: string) => amend({ [name]: text, hits: '' });
  return (
    <>
      <div class="heading">
        <h1>Search</h1>
      </div>
      <div class="toolbar searching">
        <SearchField label="Search all sections" value={find} takeFocus onSearch={setter('find')} />
        <Choice label="Match" name="match" options={MATCH_NAMES} chosen={match ?? found.data?.match} resets="hits" />
        <div class="filters" role="group" aria-label="Filters">
          <SearchField label="File or folder" icon="file" value={file} onSearch={setter('file')} />
          <select aria-label="Kind" value={kind} onChange={(event) => setter('kind')(event.currentTarget.value)}>
            <option value="">Any kind</option>
            {SECTION_KINDS.map((name) => (
              <option value={name}>{words(name)}s</option>
            ))}
          </select>
          <SearchField label="Pages, as 3-7" icon="pages" value={pages} onSearch={setter('pages')} />
        </div>
      </div>
      <div class="card">
        {find ? (
          <Hits query={find} found={found} page={page} filtered={Boolean(file || kind || pages)} />
        ) : (
          <Empty icon="search" title="Ask a question, or give a few words">
            The best passages come first. Each opens on the page that it came from.
          </Empty>
        )}
      </div>
    </>
  );
}
