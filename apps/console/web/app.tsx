import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { DocumentView } from './document/document-view.tsx';
import { linkTo, usePlace, type Place } from './location.ts';
import { OverviewView } from './overview/overview-view.tsx';
import { news } from './server.ts';
import { Toast } from './ui/action-button.tsx';
import { Icon } from './ui/icon.tsx';
import { SignOut } from './ui/sign-out.tsx';
import { Empty } from './ui/states.tsx';
import { DocumentsView } from './views/documents-view.tsx';
import { ErrorsView } from './views/errors-view.tsx';
import { HistoryView } from './views/history-view.tsx';
import { SearchView } from './views/search-view.tsx';
import { SignIn } from './views/sign-in.tsx';

const SYSTEM_DARK = matchMedia('(prefers-color-scheme: dark)');
const TABS = { '': 'Overview', documents: 'Documents', search: 'Search', errors: 'Errors', history: 'History' };

function viewAt({ path: [tab, id], query }: Place): VNode {
  if (!tab) return <OverviewView query={query} />;
  if (tab === 'documents')
    return id ? <DocumentView key={id} id={id} query={query} /> : <DocumentsView query={query} />;
  if (tab === 'search') return <SearchView query={query} />;
  if (tab === 'errors') return <ErrorsView />;
  if (tab === 'history') return <HistoryView query={query} />;
  return (
    <Empty icon="search" title="There is no such page">
      <a href={linkTo('')}>Go to the overview</a>
    </Empty>
  );
}

export function App(): VNode {
  const place = usePlace();
  const main = useRef<HTMLElement>(null);
  const [signedOut, setSignedOut] = useState(false);
  useLayoutEffect(() => news.addEventListener('signed-out', () => setSignedOut(true)), []);
  useEffect(() => document.addEventListener('keydown', focusSearchOnSlash), []);

  const path = place.path.join('/');
  const shown = useRef(path);
  useEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    scrollTo(0, 0);
    // As after a page load, the keyboard goes on from the new content.
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [path]);

  if (signedOut) return <SignIn onSignedIn={() => setSignedOut(false)} />;
  return (
    <>
      <button class="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="masthead">
        <a class="brand" href={linkTo('')}>
          <img src="icon.svg" alt="" />
          pagelake
        </a>
        <nav aria-label="Views">
          {Object.entries(TABS).map(([tab, name]) => (
            <a href={linkTo(tab)} aria-current={tab === place.path[0] ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <ThemeSwitch />
        <SignOut />
      </header>
      <main ref={main} tabIndex={-1}>
        {viewAt(place)}
      </main>
      <Toast />
    </>
  );
}

function focusSearchOnSlash(event: KeyboardEvent): void {
  const field = document.querySelector<HTMLElement>('input[type=search]');
  if (event.key !== '/' || !field || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  field.focus();
}

/** The system's theme holds until the user picks one. */
function ThemeSwitch(): VNode {
  const [chosen, setChosen] = useState(() => localStorage.getItem('theme'));
  useLayoutEffect(() => void (document.documentElement.style.colorScheme = chosen ?? ''), [chosen]);
  const [systemIsDark, setSystemIsDark] = useState(SYSTEM_DARK.matches);
  useEffect(() => void (SYSTEM_DARK.onchange = ({ matches }) => setSystemIsDark(matches)), []);
  const isDark = chosen ? chosen === 'dark' : systemIsDark;
  const other = isDark ? 'light' : 'dark';
  const choose = (): void => {
    localStorage.setItem('theme', other);
    setChosen(other);
  };
  return (
    <button class="button square quiet" aria-label={`Use the ${other} theme`} onClick={choose}>
      <Icon name={isDark ? 'sun' : 'moon'} />
    </button>
  );
}
