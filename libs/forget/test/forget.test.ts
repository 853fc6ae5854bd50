import { fileFolder, hold, sha256 } from '@pagelake/storage';
import { expect, it, vi } from 'vitest';
import { aJob } from '../../../test/event-fixtures/events.ts';
import { documentsIn, prune, select, skippingRemoved, sweep } from '../src/index.ts';
import { keysIn, NOTES, scene } from './scene.ts';

const BYTES = Buffer.from('x');

it('finds files by id, path, folder and glob, and refuses a name that matches none', async () => {
  const { add, places, bus } = await scene();
  for (const path of ['/in/a.pdf', '/in/[a].pdf', '/in/sub/b.pdf', '/inbox/c.pdf', 's3://bucket/d.pdf'])
    await add(path);
  const paths = async (...names) => (await select(names, places, bus)).map(({ path }) => path).sort();

  expect(await paths(sha256('/in/a.pdf').toUpperCase(), '/in/sub/../a.pdf')).toEqual(['/in/a.pdf']);
  expect(await paths('/in/[a].pdf')).toEqual(['/in/[a].pdf']);
  expect(await paths('/in/')).toEqual(['/in/[a].pdf', '/in/a.pdf', '/in/sub/b.pdf']);
  expect(await paths('/in/s*', '/*/c.pdf')).toEqual(['/in/sub/b.pdf', '/inbox/c.pdf']);
  expect([await paths('s3://bucket'), await paths('s3://bucket/*.pdf')].flat()).toHaveLength(2);
  await expect(paths('/in/a.pdf', '/in/su')).rejects.toMatchObject({ kind: 'usage', code: 'unknown_file' });
  await expect(paths('')).rejects.toMatchObject({ kind: 'usage' });
});

it('takes attachments at any depth, own objects of any kind, and shared ones with their last holder', async () => {
  const { add, forget, notes, blobs, state, cache } = await scene();
  const mail = await add('/in/mail.eml');
  const inner = await add('/elsewhere/inner.eml', { parent_file_id: mail });
  const deep = await add('/elsewhere/deep.pdf', { parent_file_id: inner });
  const other = await add('/in/other.pdf');
  for (const store of [blobs.store, state, cache]) await store.put(`${fileFolder('v1/crops', deep)}1.png`, BYTES);
  for (const key of ['vectors/own', 'vectors/shared']) await cache.put(key, BYTES);
  await hold(cache, inner, ['vectors/own', 'vectors/shared']);
  await hold(cache, other, ['vectors/shared']);

  expect((await forget('/in/mail.eml')).cache).toEqual({ removed: 1, kept: 1 });
  expect(await notes()).toEqual(['/in/other.pdf']);
  expect([...(await keysIn(blobs.store)), ...(await keysIn(state))]).toEqual([]);
  expect(await keysIn(cache)).toEqual([expect.stringContaining(other), 'vectors/shared']);
  await forget(other);
  expect(await keysIn(cache)).toEqual([]);
});

it('erases a file that a killed run submitted and never stored', async () => {
  const { forget, bus, blobs } = await scene();
  const path = '/in/a.pdf';
  const file = { file_id: sha256(path), path, name: 'a.pdf', relative_path: 'a.pdf', size: 1, modified_at: 1 };
  const options = { profile_only: false, bypass_cache: false, keep_good_pages: false };
  const job = { ...file, sha256: sha256(BYTES), generation: 1, run_id: 'run', attempt: 1, options };
  await blobs.put('files', BYTES);
  await bus.publish([{ topic: 'files.discovered', event: { job } }]);

  expect((await forget('/in')).events).toBe(1);
  expect([await keysIn(blobs.store), await Array.fromAsync(bus.read('files.discovered', 'earliest'))]).toEqual([
    [],
    [],
  ]);
  // Its offset is still there to be committed.
  const handle = vi.fn();
  await bus.consume({ group: 'profiler', topics: ['files.discovered'], maxInFlight: 1, handle });
  await expect.poll(async () => (await bus.lag()).profiler, { timeout: 30_000 }).toBe(0);
  expect(handle).not.toHaveBeenCalled();
});

it.each(['forget', 'maintain'])('is finished by %s after a crash at any of its deletions', async (finisher) => {
  for (let survived = 0, crashed = true; crashed; survived++) {
    const { add, forget, notes, places, bus, lake, blobs, state } = await scene();
    const id = await add('/in/a.pdf');
    await blobs.put('files', Buffer.from('in /in/a.pdf'));
    await state.put(`${fileFolder('v1/pages', id)}segment`, BYTES);
    let left = survived;
    for (const [target, method] of [
      [blobs.store, 'delete'],
      [state, 'delete'],
      [lake, 'replace'],
    ]) {
      const real = target[method].bind(target);
      vi.spyOn(target, method).mockImplementation((...args) =>
        left-- === 0 ? Promise.reject(new Error('killed')) : real(...args),
      );
    }
    crashed = await forget('/in').then(
      () => false,
      () => true,
    );
    if (crashed) await (finisher === 'forget' ? forget('/in') : sweep(places, bus));
    else expect(survived).toBeGreaterThanOrEqual(4);
    expect([await notes(), await keysIn(blobs.store), await keysIn(state)]).toEqual([[], [], []]);
  }
});

it('takes away rows that the sink commits while the file is being forgotten, in a new table too', async () => {
  const { add, forget, lake, tombstones } = await scene();
  const file_id = await add('/in/a.pdf');
  const late = { ...NOTES, name: 'late' };
  const handle = vi.fn(async (message) => {
    await forget(file_id);
    await lake.ensure(late);
    await lake.replace(late.name, [{ key: file_id, rows: [{ ingestion_timestamp: 1000, updated_at: 1003 }] }]);
    return [message];
  });
  const sink = skippingRemoved({ name: 'delta-sink', handle }, tombstones, lake);
  const message = { topic: 'documents.parsed', event: { job: { file_id, generation: 1000 } } };

  expect([await sink.handle(message, {}), await sink.handle(message, {})]).toEqual([[], []]);
  expect(handle).toHaveBeenCalledOnce();
  expect(await Array.fromAsync(lake.read(late.name))).toEqual([]);
});

it('leaves the cache to a file that was moved, and forgets its old name with it', async () => {
  const { add, forget, places, lake, cache, tombstones } = await scene();
  const content = { content_sha256: sha256('same') };
  const [old, moved] = [await add('/old/a.pdf', content), await add('/new/a.pdf', content)];
  await cache.put('page', BYTES);
  await hold(cache, old, ['page']);
  await prune(await Array.fromAsync(documentsIn(lake, [old])), places);
  expect(await keysIn(cache)).toContain('page');

  await forget(moved);
  expect(await keysIn(cache)).toEqual([]);
  expect(JSON.stringify(await Array.fromAsync(tombstones.all()))).not.toContain('a.pdf');
});

it('finds the attachments that have no row: pruned, moved with their parent, or still on their way', async () => {
  const { add, places, bus, lake } = await scene();
  const content_sha256 = sha256('the mail');
  const former = await add('/old/mail.eml', { content_sha256 });
  const moved = await add('/old/mail.eml/a.pdf', { parent_file_id: former });
  const mail = await add('/in/mail.eml', { content_sha256 });
  const dropped = await add('/in/mail.eml/dropped.pdf', { parent_file_id: mail });
  await prune(await Array.fromAsync(documentsIn(lake, [former, moved, dropped])), places);
  const path = '/in/mail.eml/new.pdf';
  const job = aJob({ file_id: sha256(path), path, parent_file_id: mail });
  await bus.publish([{ topic: 'files.discovered', event: { job } }]);

  const chosen = (await select([mail], places, bus)).map(({ file_id }) => file_id);
  expect(chosen.sort()).toEqual([former, moved, mail, dropped, job.file_id].sort());
});

it('names the file that still contains a forgotten attachment', async () => {
  const { add, forget } = await scene();
  const mail = await add('/in/mail.eml');
  for (const name of ['a.pdf', 'b.pdf']) await add(`/in/mail.eml/${name}`, { parent_file_id: mail });
  expect((await forget('/in/mail.eml/a.pdf')).parents).toEqual(['/in/mail.eml']);
  expect((await forget('/in/mail.eml')).parents).toEqual([]);
});

it('lets attachments return with a parent that comes back at once', async () => {
  const { add, forget, tombstones } = await scene();
  const mail = sha256('/in/mail.eml');
  const attached = await add('/in/mail.eml/a.pdf', { parent_file_id: mail });
  await add('/in/mail.eml');
  await forget(mail);
  const generation = (await tombstones.find(mail)).generation + 1;
  expect(await tombstones.over({ file_id: attached, parent_file_id: mail, generation })).toBeUndefined();
});
