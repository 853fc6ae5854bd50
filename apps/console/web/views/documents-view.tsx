import type { VNode } from 'preact';
import type { FileRow, Paged, SortKey } from '../../src/api.ts';
import { counted, number, size, STATUS_NAMES } from '../format.ts';
import { amend, linkTo, linkToFile, pageIn, useTitle, type Place } from '../location.ts';
import { apiUrl, REFRESH_MS, useRemote } from '../server.ts';
import { Choice, Pager, SearchField } from '../ui/controls.tsx';
import { Icon } from '../ui/icon.tsx';
import { Ago, Badge } from '../ui/labels.tsx';
import { Marked, marksOf } from '../ui/rich-text.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

export function DocumentsView({ query }: Pick<Place, 'query'>): VNode {
  useTitle('Documents');
  const { name, status = '', sort = 'updated_at', order = 'desc' } = query;
  const page = pageIn(query.page);
  const files = useRemote<Paged<FileRow>>(apiUrl('files', { name, status, sort, order, page }), REFRESH_MS);

  const sortable = (key: SortKey, text: string, classes?: string): VNode => {
    const first = key === 'file_name' ? 'asc' : 'desc';
    const next = key !== sort ? first : order === 'asc' ? 'desc' : 'asc';
    return (
      <th class={classes} aria-sort={key !== sort ? undefined : order === 'asc' ? 'ascending' : 'descending'}>
        <button onClick={() => amend({ sort: key, order: next, page: '' })}>
          {text}
          {key === sort && <Icon name={order === 'asc' ? 'up' : 'down'} />}
        </button>
      </th>
    );
  };

  return (
    <>
      <div class="heading">
        <h1>Documents</h1>
        <span role="status">{files.data && counted(files.data.total, 'file')}</span>
      </div>
      <div class="toolbar">
        <SearchField label="Filter by name or path" value={name} onSearch={(text) => amend({ name: text, page: '' })} />
        <Choice label="Status" name="status" options={{ '': 'All', ...STATUS_NAMES }} chosen={status} resets="page" />
      </div>
      <Loaded from={files}>
        {({ total, items }) => (
          <div class="card">
            {total === 0 ? (
              <NoFiles name={name} filtered={Boolean(name || status)} />
            ) : (
              <table class="list">
                <thead>
                  <tr>
                    {sortable('file_name', 'Name', 'grows')}
                    <th>Status</th>
                    <th class="figure wide-only">Pages</th>
                    {sortable('file_size', 'Size', 'figure wide-only')}
                    {sortable('updated_at', 'Updated', 'figure wide-only')}
                  </tr>
                </thead>
                <tbody>
                  {items.map((file) => (
                    <FileLine key={file.file_id} file={file} phrase={name} />
                  ))}
                </tbody>
              </table>
            )}
            <Pager page={page} total={total} />
          </div>
        )}
      </Loaded>
    </>
  );
}

function FileLine({ file, phrase }: { file: FileRow; phrase: string | undefined }): VNode {
  const folder = file.file_path.replace(/[^/\\]*$/, '');
  return (
    <tr class="linked">
      <td class="grows">
        <a class="name" href={linkToFile(file.file_id)} title={file.file_path}>
          <Marked text={file.file_name} marks={marksOf(phrase)} />
        </a>
        <small>{file.last_error ?? <Marked text={folder} marks={marksOf(phrase)} />}</small>
      </td>
      <td>
        <Badge tone={file.processing_status}>{STATUS_NAMES[file.processing_status]}</Badge>
      </td>
      <td class="figure wide-only">{file.total_pages === null ? '–' : number(file.total_pages)}</td>
      <td class="figure wide-only">{size(file.file_size)}</td>
      <td class="figure wide-only">
        <Ago time={file.updated_at} />
      </td>
    </tr>
  );
}

function NoFiles({ name, filtered }: { name: string | undefined; filtered: boolean }): VNode {
  if (!filtered) {
    return (
      <Empty icon="file" title="No documents yet">
        Files appear here as <code>pagelake run</code> finds them.
      </Empty>
    );
  }
  return (
    <Empty icon="search" title="No file matches">
      <a href={linkTo('documents')}>Clear the filters</a>
      {name && (
        <>
          , or <a href={linkTo('search', { find: name })}>search the documents’ text</a>
        </>
      )}
    </Empty>
  );
}
