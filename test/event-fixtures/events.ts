import { settingsFrom } from '@pagelake/config';
import { extractedPage } from '@pagelake/events';
import { Blobs, FolderStore } from '@pagelake/storage';
import { createLogger } from '@pagelake/telemetry';
import { job } from '../../libs/bus/test/events.ts';
import { scratch } from '../support/scratch.ts';

export function aJob(fields = {}) {
  return { ...job('a'), file_id: 'ab'.repeat(32), generation: 1000, ...fields };
}

export function aPage(job, number, count, fields = {}) {
  const { text = `This is the text of page ${number}.`, ...result } = fields;
  const place = {
    job,
    page_number: number,
    page_count: count,
    total_pages: count,
    label: null,
    reason: '',
    info: null,
  };
  const blocks = [{ kind: 'paragraph', text, box: null, level: null, size: null, traits: [] }];
  return extractedPage(place, { status: 'success', method: 'text_layer', body: { blocks, text: null }, ...result });
}

/** What a stage is built from, in a fresh folder. */
export function stageResources(values = {}) {
  const out = scratch();
  return {
    settings: settingsFrom({ out, ...values }),
    blobs: new Blobs(new FolderStore(`${out}/blobs`)),
    state: new FolderStore(`${out}/state`),
    log: createLogger('silent'),
  };
}

export function stageContext(fields = {}) {
  const { signal } = new AbortController();
  return {
    log: createLogger('silent'),
    signal,
    draining: signal,
    partition: 0,
    offset: 0,
    publish: async () => {},
    ...fields,
  };
}
