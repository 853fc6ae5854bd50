import { describe, expect, it } from 'vitest';
import type { Metadata } from '../src/actions.ts';
import { missingToRead, vacuum, type Action } from '../src/index.ts';
import { MemoryStore } from './memory-store.ts';
import { append, createTable, numbersIn } from './numbers-table.ts';

type Change = (metadata: Metadata) => Action;

const property =
  (name: string, value: string): Change =>
  (metadata) => ({ metaData: { ...metadata, configuration: { [name]: value } } });

const field =
  (type: string, metadata = {}): Change =>
  (table) => {
    const schema = JSON.parse(table.schemaString);
    schema.fields.push({ name: 'extra', type, nullable: true, metadata });
    return { metaData: { ...table, schemaString: JSON.stringify(schema) } };
  };

const features =
  (readerFeatures: string[], writerFeatures = readerFeatures): Change =>
  () => ({ protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures, writerFeatures } });

async function changedTable(change: Change) {
  const store = new MemoryStore();
  const log = await createTable(store);
  await log.commit(1, 'ALTER TABLE', [change(log.snapshot!.metadata)]);
  return { store, log };
}

describe('a table that needs a feature we lack', () => {
  it.each<[string, Change, boolean]>([
    ['v2Checkpoint', features(['v2Checkpoint']), false],
    ['reader version 4', () => ({ protocol: { minReaderVersion: 4, minWriterVersion: 2 } }), false],
    ['columnMapping', property('delta.columnMapping.mode', 'name'), false],
    ['partition columns', (metadata) => ({ metaData: { ...metadata, partitionColumns: ['n'] } }), false],
    ['rowTracking', features([], ['rowTracking']), true],
    ['writer version 8', () => ({ protocol: { minReaderVersion: 1, minWriterVersion: 8 } }), true],
    ['appendOnly', property('delta.appendOnly', 'TRUE'), true],
    ['checkConstraints', property('delta.constraints.positive', 'n > 0'), true],
    ['generatedColumns', field('long', { 'delta.generationExpression': 'n + 1' }), true],
    ['identityColumns', field('long', { 'delta.identity.start': 1 }), true],
    ['invariants', field('long', { 'delta.invariants': '{}' }), true],
    ['decimal(9,2)', field('decimal(9,2)'), true],
  ])('is refused and left as it is: %s', async (name, change, readable) => {
    const { store, log } = await changedTable(change);
    const before = store.keys();
    const refusal = { kind: 'halt', code: 'unsupported_table', message: expect.stringContaining(name) };
    await expect(append(log, 1)).rejects.toMatchObject(refusal);
    await expect(log.checkpoint()).rejects.toMatchObject(refusal);
    await expect(vacuum(log, 0)).rejects.toMatchObject(refusal);
    expect(store.keys()).toEqual(before);
    expect(missingToRead(log.snapshot!)).toEqual(readable ? [] : [name]);
  });

  it('is written while such features are listed but unused', async () => {
    const { log } = await changedTable(features(['columnMapping'], ['appendOnly', 'columnMapping', 'invariants']));
    await append(log, 1);
    expect(await numbersIn(log)).toEqual([1]);
  });
});
