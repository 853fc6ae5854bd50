import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { SessionState } from '../../src/api.ts';
import { news, post } from '../server.ts';
import { announceFailure } from './action-button.tsx';
import { Icon } from './icon.tsx';

/** Shown only when the browser holds a session. */
export function SignOut(): VNode | null {
  const [hasSession, setHasSession] = useState(false);
  useEffect(() => {
    post<SessionState>('session/check', {}).then(
      ({ has_session }) => setHasSession(has_session),
      () => setHasSession(false),
    );
  }, []);
  const signOut = (): void =>
    void post('session/end', {}).then(() => news.dispatchEvent(new Event('signed-out')), announceFailure);
  if (!hasSession) return null;
  return (
    <button class="button square quiet" aria-label="Sign out" title="Sign out" onClick={signOut}>
      <Icon name="exit" />
    </button>
  );
}
