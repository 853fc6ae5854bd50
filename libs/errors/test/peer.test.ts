import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { importPeer } from '../src/peer.ts';

const load = (name) => async () => createRequire(import.meta.url)(name);

it('gives the install command for a missing package', async () => {
  await expect(importPeer('absent-peer', '--engine x', load('absent-peer'))).rejects.toMatchObject({
    kind: 'usage',
    message: expect.stringMatching(/^--engine x needs .* npm install absent-peer$/),
  });
});

it('does not blame the package for another that is missing', async () => {
  await expect(importPeer('sharp', 'x', load('absent-peer'))).rejects.toMatchObject({ code: 'MODULE_NOT_FOUND' });
});
