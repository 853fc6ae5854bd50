import { settingsFrom } from '@pagelake/config';
import { expect, it } from 'vitest';
import { serve } from '../../../test/support/serve.ts';
import { storeSource } from '../src/stored.ts';

Object.assign(process.env, { AWS_ACCESS_KEY_ID: 'test', AWS_SECRET_ACCESS_KEY: 'test' });
const REASON = 'User is not authorized to perform: kms:Decrypt';

/** A bucket in which `in/locked.pdf` is denied, and everything once `expired` is set. */
async function filesIn(location: string) {
  const bucket = { expired: false };
  const s3_endpoint = await serve((request, response) => {
    const { pathname, searchParams } = new URL(request.url!, 'http://s3');
    if (bucket.expired || pathname.endsWith('locked.pdf')) {
      return response.writeHead(403).end(`<Error><Code>AccessDenied</Code><Message>${REASON}</Message></Error>`);
    }
    if (request.method === 'HEAD') return response.writeHead(404).end();
    if (!searchParams.has('prefix')) return response.end('content');
    const keys = ['in/locked.pdf', 'in/open.pdf'].filter((key) => key.startsWith(searchParams.get('prefix')!));
    const entries = keys.map((key) => `<Contents><Key>${key}</Key><Size>7</Size></Contents>`);
    response.end(`<ListBucketResult>${entries.join('')}</ListBucketResult>`);
  });
  const source = await storeSource(location, settingsFrom({ s3_endpoint }), { wanted: () => true, excluded: [] });
  return { bucket, files: await Array.fromAsync(source.scan()) };
}

const DENIED = { kind: 'input', code: 'object_denied', message: expect.stringContaining(REASON) };

it("fails only the S3 object that is denied, with S3's reason", async () => {
  const { files } = await filesIn('s3://bucket/in');
  await expect(files[0].read()).rejects.toMatchObject(DENIED);
  expect(String(await files[1].read())).toBe('content');
});

it('does the same for an object that is named by itself', async () => {
  const { files } = await filesIn('s3://bucket/in/locked.pdf');
  await expect(files[0].read()).rejects.toMatchObject(DENIED);
});

it('blames no object when the credentials stop working', async () => {
  const { bucket, files } = await filesIn('s3://bucket/in');
  bucket.expired = true;
  await expect(files[1].read()).rejects.toMatchObject({ kind: 'halt', code: 's3_refused' });
});
