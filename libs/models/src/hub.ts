import { PagelakeError } from '@pagelake/errors';
import { statedChecksum, type Checksum } from './checksum.ts';
import type { ModelFile } from './location.ts';

const MAX_REDIRECTS = 5;
/** Statuses that a later try may not meet. */
const PASSING = new Set([408, 429, 500, 502, 503, 504]);

export const hubEndpoint = (): string => (process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');

export const isOffline = (): boolean => /^(1|true|yes|on)$/i.test(process.env.HF_HUB_OFFLINE ?? '');

export interface Answer {
  /** 200, 206, or 416 when the file has no bytes from the offset on. */
  response: Response;
  checksum: Checksum | undefined;
}

/** Asks for a file from `offset` on. A refusal that will not pass throws a `usage` error. */
export async function askHub(model: ModelFile, offset: number, signal: AbortSignal): Promise<Answer> {
  let answer = await follow(model, model.revision ?? 'main', offset, signal);
  // Some mirrors hold no history. The checksum still tells whether theirs is the same file.
  if (answer.response.status === 404 && model.revision) {
    await answer.response.body?.cancel();
    answer = await follow(model, 'main', offset, signal);
  }
  const { ok, status, body } = answer.response;
  if (ok || status === 416) return answer;
  await body?.cancel();
  throw new PagelakeError(
    PASSING.has(status) ? 'transient' : 'usage',
    'model_refused',
    `the answer was HTTP ${status}`,
  );
}

/** Redirects are followed by hand, because the checksum is in the first answer and the token is for the hub alone. */
async function follow(model: ModelFile, revision: string, offset: number, signal: AbortSignal): Promise<Answer> {
  let url = new URL(`${hubEndpoint()}/${model.repository}/resolve/${revision}/${model.file}`);
  const hub = url.origin;
  let checksum: Checksum | undefined;
  for (let redirects = 0; ; redirects++) {
    const headers = new Headers({ 'accept-encoding': 'identity' });
    if (offset > 0) headers.set('range', `bytes=${offset}-`);
    if (process.env.HF_TOKEN && url.origin === hub) headers.set('authorization', `Bearer ${process.env.HF_TOKEN}`);
    const response = await fetch(url, { headers, signal, redirect: 'manual' });
    checksum ??= statedChecksum(response.headers);
    const next = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (!next || redirects === MAX_REDIRECTS) return { response, checksum };
    await response.body?.cancel();
    url = new URL(next, url);
  }
}
