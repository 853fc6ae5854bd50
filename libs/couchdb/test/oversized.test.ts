import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { serve } from '../../../test/support/serve.ts';
import { Database, replaceDocuments } from '../src/index.ts';

// PouchDB Server has no max_document_size. CouchDB answers 413 to a whole request that has one document above it.
it('saves the other documents of a request that is rejected for one', async () => {
  const url = await serve(async (request, response) => {
    if (request.method === 'GET') return response.end('{"rows":[]}');
    const { docs } = await json(request);
    const large = docs.find(({ text }) => text.length > 100);
    if (large) return response.writeHead(413).end(JSON.stringify({ error: 'document_too_large', reason: large._id }));
    response.writeHead(201).end(JSON.stringify(docs.map(({ _id }) => ({ ok: true, id: _id, rev: '1-a' }))));
  });
  const documents = Array.from({ length: 7 }, (_, n) => ({ _id: `a:${n}`, text: 'x'.repeat(n === 2 ? 200 : 1) }));
  const outcomes = await replaceDocuments(new Database(`${url}/notes`), 'a:', documents);
  expect(outcomes.get('a:2')).toEqual({ error: expect.stringContaining('413') });
  expect([...outcomes.values()].filter((outcome) => 'rev' in outcome)).toHaveLength(6);
});
