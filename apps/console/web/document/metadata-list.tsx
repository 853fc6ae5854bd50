import type { ComponentChildren, VNode } from 'preact';
import type { DocumentDetail } from '../../src/api.ts';
import type { Metadata } from '../../src/content-api.ts';
import { moment, number } from '../format.ts';
import { linkToFile } from '../location.ts';
import { apiUrl, useRemote } from '../server.ts';
import { Loaded } from '../ui/states.tsx';

const linked = ({ file_id, file_name }: Metadata['attachments'][number]): VNode => (
  <a href={linkToFile(file_id)}>{file_name}</a>
);

export function MetadataList({ file }: { file: DocumentDetail }): VNode {
  const metadata = useRemote<Metadata>(apiUrl('metadata', { file_id: file.file_id }));
  return (
    <Loaded from={metadata}>
      {(data) => {
        const facts: Record<string, ComponentChildren> = {
          Title: file.title,
          Authors: data.authors.join(', '),
          Abstract: data.abstract,
          Keywords: data.keywords.join(', '),
          'Attached to': data.parent && linked(data.parent),
          Attachments: data.attachments.length > 0 && data.attachments.map((child) => <div>{linked(child)}</div>),
          Path: file.file_path,
          Size: `${number(file.file_size)} bytes`,
          Modified: moment(data.modification_time),
          Read: moment(file.updated_at),
          Producer: data.producer,
          Encrypted: data.encrypted && 'Yes',
          'File id': <code>{file.file_id}</code>,
        };
        return (
          <dl class="facts" aria-label="Metadata">
            {Object.entries(facts).map(
              ([name, fact]) =>
                fact && (
                  <div>
                    <dt>{name}</dt>
                    <dd dir="auto">{fact}</dd>
                  </div>
                ),
            )}
          </dl>
        );
      }}
    </Loaded>
  );
}
