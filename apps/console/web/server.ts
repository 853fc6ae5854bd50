import { useEffect, useState } from 'preact/hooks';
import type { Notice } from '../src/api.ts';
import { withQuery, type Query } from './location.ts';

/** `signed-out` when the server asks for the token, `changed` when what is on screen may be out of date. */
export const news = new EventTarget();

export function reload(): void {
  news.dispatchEvent(new Event('changed'));
}

export const apiUrl = (name: string, query?: Query): string => withQuery(`api/${name}`, query);

/** Rejects with a message that is fit to show. */
export async function call<T>(url: string, options?: RequestInit): Promise<T> {
  const response = await fetch(url, options).catch((cause: unknown) => {
    throw new Error('The console does not answer. Check that it is still running.', { cause });
  });
  const body: unknown = await response.json().catch(() => undefined);
  if (response.ok && body) return body as T;
  if (response.status === 401) news.dispatchEvent(new Event('signed-out'));
  throw new Error((body as Notice | undefined)?.message ?? `The console answered ${response.status}.`);
}

export function post<T = Notice>(name: string, body: object): Promise<T> {
  return call(apiUrl(name), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
}

export interface Remote<T> {
  /** The latest answer. While `loading`, it is the answer to the previous address. */
  data?: T;
  error?: string;
  loading: boolean;
}

/** Loads an address, and again after each pause for as long as the tab is in view. Without one it waits. */
export function useRemote<T>(url: string | undefined, pauseMs?: number): Remote<T> {
  const [state, setState] = useState<{ url?: string; data?: T; error?: string }>({});
  useEffect(() => {
    const leaving = new AbortController();
    const { signal } = leaving;
    let timer: number | undefined;
    let latest = 0;
    async function load(): Promise<void> {
      clearTimeout(timer);
      if (!url || (document.hidden && latest > 0)) return;
      const turn = ++latest;
      const outcome = await call<T>(url, { signal }).then(
        (data) => ({ data, error: undefined }),
        (error: Error) => ({ error: error.message }),
      );
      if (signal.aborted || turn !== latest) return;
      setState((before) => ({ url, data: before.url === url ? before.data : undefined, ...outcome }));
      if (pauseMs) timer = setTimeout(load, pauseMs);
    }
    void load();
    news.addEventListener('changed', load, { signal });
    if (pauseMs) document.addEventListener('visibilitychange', load, { signal });
    return () => {
      leaving.abort();
      clearTimeout(timer);
    };
  }, [url, pauseMs]);
  const loading = state.url !== url;
  return { data: state.data, error: loading ? undefined : state.error, loading };
}

/** The pause between two looks at the tables. */
export const REFRESH_MS = 5000;
