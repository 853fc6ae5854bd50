import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { DocumentDetail, PageRow } from '../../src/api.ts';
import type { FieldTable, FieldValue, PageContent } from '../../src/content-api.ts';
import { dollars, METHOD_NAMES, number, percent, words } from '../format.ts';
import { amend, linkWith, pageIn, type Place } from '../location.ts';
import { apiUrl, reload, useRemote } from '../server.ts';
import { Choice, SearchField, StepButton } from '../ui/controls.tsx';
import { Icon } from '../ui/icon.tsx';
import { Badge } from '../ui/labels.tsx';
import { Marked, marksOf } from '../ui/rich-text.tsx';
import { Callout, Loaded } from '../ui/states.tsx';
import { HitsInFile } from '../views/hits.tsx';
import { Evidence, FieldList, FieldTally, valuesOf } from './field-list.tsx';
import { MetadataList } from './metadata-list.tsx';
import { PageImage, type Region } from './page-image.tsx';
import { entriesOf, SectionList, type Selection } from './section-list.tsx';

/** Below this, OCR text is worth checking against the page. */
const DOUBTFUL_CONFIDENCE = 0.8;

const linkToPage = (page: number): string => linkWith({ page, section: '', find: '', value: '' });

/** One page of a file: its image beside what was read from it. */
export function Reader({ file, query }: { file: DocumentDetail } & Pick<Place, 'query'>): VNode {
  const { file_id, image_id, pages } = file;
  const { find } = query;
  const last = pages.at(-1)?.page_number ?? 1;
  const page = Math.min(pageIn(query.page), last);
  const row = pages.find(({ page_number }) => page_number === page);
  const detail = useRemote<PageContent>(apiUrl('page', { file_id, page }));
  const content = detail.data?.page_number === page ? detail.data : undefined;
  const fields = useRemote<FieldTable[]>(apiUrl('fields', { file_id }));
  const values = valuesOf(fields.data ?? []);
  const panes = {
    '': 'Sections',
    text: 'Markdown',
    ...((values.length > 0 || fields.error) && { fields: 'Fields' }),
    about: 'Metadata',
  };
  const show = Object.keys(panes).find((pane) => pane === query.show) ?? '';
  const pane = find ? 'hits' : show;
  const isOfPage = pane === '' || pane === 'text';
  const marks = marksOf(query.mark, query.words?.split(' '));
  const [hovered, hover] = useState<number>();
  const [zoomed, setZoomed] = useState(false);

  const chooseSection = (section: number): void => amend({ section, find: '', show: '' });
  const chooseValue = (value: number): void => amend({ value, page: values[value - 1]?.page_number ?? page });
  const selection: Selection =
    pane === 'fields'
      ? { chosen: Number(query.value), hovered, choose: chooseValue, hover }
      : { chosen: Number(query.section), hovered, choose: chooseSection, hover };
  const regions = pane === 'fields' ? sourcesOn(page, values) : content ? entriesOf(content) : [];
  const value = pane === 'fields' && values[selection.chosen - 1];

  // A new result for the file brings new sections.
  const seen = useRef(file.updated_at);
  useEffect(() => {
    if (seen.current !== file.updated_at) reload();
    seen.current = file.updated_at;
  }, [file.updated_at]);
  useArrowKeys(page, last);
  // On a narrow screen the reader starts partly below the window. A section in focus is in view already.
  const reader = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (selection.chosen && !document.activeElement?.closest('.sections'))
      reader.current?.scrollIntoView({ block: 'nearest' });
  }, [selection.chosen]);

  return (
    <div ref={reader} class={image_id ? 'reader card' : 'reader card text-only'}>
      <div class="bar paging">
        <Paging page={page} last={last} printed={content?.sections[0]?.empirical_page_number} />
        {file.headings.length > 0 && <Contents headings={file.headings} />}
        {image_id && (
          <button class="button square" aria-label="Zoom in" aria-pressed={zoomed} onClick={() => setZoomed(!zoomed)}>
            <Icon name="zoom" />
          </button>
        )}
      </div>
      {image_id && <PageImage key={`${image_id} ${page}`} id={image_id} {...{ page, regions, selection, zoomed }} />}
      <div class="bar finding">
        <SearchField label="Find in this document" value={find} onSearch={(text) => amend({ find: text, hits: '' })} />
        <Choice label="Show" name="show" options={panes} chosen={show} resets="find" />
      </div>
      <div class="result">
        {row && isOfPage && <Reading row={row} />}
        {pane === 'fields' && fields.data && <FieldTally values={values} />}
        <div key={isOfPage ? page : `${pane} ${query.hits}`} class="text">
          {find && <HitsInFile query={find} file={file_id} page={pageIn(query.hits)} />}
          {pane === 'about' && <MetadataList file={file} />}
          {pane === 'fields' && <Loaded from={fields}>{(tables) => <FieldList {...{ tables, selection }} />}</Loaded>}
          {isOfPage && (
            <Loaded from={detail}>
              {(data) =>
                pane === 'text' ? (
                  <pre tabIndex={0}>
                    <Marked text={data.extracted_text || 'The page has no text.'} marks={marks} />
                  </pre>
                ) : (
                  row?.extraction_status !== 'failed' && (
                    <SectionList fileId={file_id} content={data} boxed={!!image_id} {...{ selection, marks }} />
                  )
                )
              }
            </Loaded>
          )}
        </div>
        {value && <Evidence value={value} />}
      </div>
    </div>
  );
}

/** Where the values were found on a page. */
function sourcesOn(page: number, values: FieldValue[]): Region[] {
  return values.flatMap(({ page_number, bbox, verified }, at) =>
    page_number === page ? { number: at + 1, label: '', tone: verified ? 'completed' : 'partial', bbox } : [],
  );
}

function useArrowKeys(page: number, last: number): void {
  useLayoutEffect(() => {
    const turn = (event: KeyboardEvent): void => {
      const to = page + ({ ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? NaN);
      const taken = (event.target as Element).closest('input, select, dialog, .zoomed');
      const modified = event.altKey || event.metaKey || event.ctrlKey || event.shiftKey;
      if (to >= 1 && to <= last && !taken && !modified) location.assign(linkToPage(to));
    };
    document.addEventListener('keydown', turn);
    return () => document.removeEventListener('keydown', turn);
  }, [page, last]);
}

function Paging({ page, last, printed }: { page: number; last: number; printed?: string | null }): VNode {
  return (
    <nav aria-label="Pages of the document">
      <StepButton to="left" label="Previous page" href={page > 1 && linkToPage(page - 1)} />
      <StepButton to="right" label="Next page" href={page < last && linkToPage(page + 1)} />
      <input
        key={page}
        inputMode="numeric"
        aria-label="Page"
        defaultValue={String(page)}
        onChange={(event) => location.assign(linkToPage(pageIn(event.currentTarget.value)))}
      />
      <span>
        of {number(last)}
        {printed && printed !== String(page) && <span class="printed"> · printed as {printed}</span>}
      </span>
    </nav>
  );
}

function Contents({ headings }: Pick<DocumentDetail, 'headings'>): VNode {
  const go = (select: HTMLSelectElement): void => {
    const heading = headings[select.selectedIndex - 1];
    if (heading)
      location.assign(linkWith({ page: heading.page_number, section: heading.paragraph_number, find: '', show: '' }));
  };
  return (
    <select aria-label="Go to a heading" onChange={(event) => go(event.currentTarget)}>
      <option>Contents</option>
      {headings.map(({ heading_level, value }) => (
        <option>{'\u2003'.repeat(Math.max(0, (heading_level ?? 1) - 1)) + value}</option>
      ))}
    </select>
  );
}

/** How the page was read, which holds for each of its sections. */
function Reading({ row }: { row: PageRow }): VNode {
  const { extraction_method: method, extraction_confidence: confidence } = row;
  return (
    <>
      <p class="reading">
        <Badge tone={method}>{METHOD_NAMES[method]}</Badge>
        {confidence !== null && (
          <Badge tone={confidence < DOUBTFUL_CONFIDENCE ? 'partial' : 'completed'}>
            {percent(confidence)} confidence
          </Badge>
        )}
        <span class="source">
          {row.claude_model && <span>{row.claude_model}</span>}
          {row.cost_usd ? <span>{dollars(row.cost_usd)}</span> : null}
          {row.routing_reason && <span title={row.routing_reason}>{words(row.routing_reason)}</span>}
          {confidence === null && <span>Confidence not measured</span>}
        </span>
      </p>
      {row.error_message && <Callout tone={row.extraction_status}>{row.error_message}</Callout>}
    </>
  );
}
