import type { VNode } from 'preact';
import type { DocumentDetail } from '../../src/api.ts';
import { counted, size, STATUS_NAMES } from '../format.ts';
import { linkTo, linkToFile, useTitle, type Place } from '../location.ts';
import { apiUrl, REFRESH_MS, useRemote } from '../server.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { Ago, Badge } from '../ui/labels.tsx';
import { Callout, Loaded } from '../ui/states.tsx';
import { Reader } from './reader.tsx';

/** Links to flawed pages, of which a file can have thousands. */
const MOST_PAGE_LINKS = 12;

export function DocumentView({ id, query }: { id: string } & Pick<Place, 'query'>): VNode {
  const remote = useRemote<DocumentDetail>(apiUrl('document', { file_id: id }), REFRESH_MS);
  useTitle(remote.data?.file_name ?? 'Document');
  return (
    <Loaded from={remote}>
      {(file) => (
        <div class="document">
          <Summary file={file} />
          <Standing file={file} />
          {file.pages.length > 0 && <Reader file={file} query={query} />}
        </div>
      )}
    </Loaded>
  );
}

function Summary({ file }: { file: DocumentDetail }): VNode {
  const { file_id, file_name, processing_status: status } = file;
  return (
    <header class="summary">
      <div>
        <div class="heading">
          <a href={linkTo('documents')}>Documents</a>
          <h1>{file_name}</h1>
          <Badge tone={status}>{STATUS_NAMES[status]}</Badge>
        </div>
        <p class="source">
          {file.title && <span title={file.title}>{file.title}</span>}
          <span title={file.file_path}>{file.file_path}</span>
          {file.total_pages !== null && <span>{counted(file.total_pages, 'page')}</span>}
          <span>{size(file.file_size)}</span>
          {file.processing_attempts > 1 && <span>{file.processing_attempts} attempts</span>}
          <Ago time={file.updated_at} />
        </p>
      </div>
      <div class="actions">
        {(status === 'failed' || status === 'partial') && (
          <ActionButton request={{ action: 'retry', file_id }} label="Retry" subject={file_name} />
        )}
        <ActionButton request={{ action: 'reprocess', file_id }} label="Reprocess" subject={file_name} />
        <ActionButton request={{ action: 'forget', file_id }} label="Forget" subject={file_name} />
      </div>
    </header>
  );
}

/** Why a file is not simply completed. */
function Standing({ file }: { file: DocumentDetail }): VNode | null {
  const { processing_status: status, last_error, pages } = file;
  if (status === 'completed') return null;
  if (status === 'pending' || status === 'processing') {
    return (
      <Callout tone={status}>
        {status === 'pending' ? 'This file waits for a run.' : 'This file is being read.'}{' '}
        {pages.length > 0 ? 'Its previous result is shown meanwhile.' : 'Its pages appear here when it is done.'}
      </Callout>
    );
  }
  const flawed = pages.filter((page) => page.extraction_status !== 'success').slice(0, MOST_PAGE_LINKS);
  return (
    <Callout tone={status}>
      {last_error}
      {pages.length > 1 && flawed.length > 0 && (
        <span class="page-links">
          Go to page
          {flawed.map(({ page_number: page }) => (
            <a href={linkToFile(file.file_id, { page })}>{page}</a>
          ))}
        </span>
      )}
    </Callout>
  );
}
