import type { ComponentChildren, VNode } from 'preact';
import type { Cause, Errors, Paged } from '../../src/api.ts';
import { compact, counted, number } from '../format.ts';
import { linkToFile, useTitle } from '../location.ts';
import { apiUrl, REFRESH_MS, useRemote } from '../server.ts';
import { ActionButton } from '../ui/action-button.tsx';
import { Ago } from '../ui/labels.tsx';
import { Callout, Empty, Loaded } from '../ui/states.tsx';

/** Cases shown before the list is unfolded. */
const FIRST_CASES = 3;

export function ErrorsView(): VNode {
  useTitle('Errors');
  const errors = useRemote<Errors>(apiUrl('errors'), REFRESH_MS);
  return (
    <>
      <div class="heading">
        <h1>Errors</h1>
      </div>
      <Loaded from={errors}>
        {({ files, dead_letters }) => (
          <>
            <FileErrors causes={files} />
            <DeadLetters causes={dead_letters} />
          </>
        )}
      </Loaded>
    </>
  );
}

function FileErrors({ causes }: { causes: Paged<Cause> }): VNode {
  return (
    <section class="card" aria-labelledby="files">
      <header>
        <div>
          <h2 id="files">Failed and partial files</h2>
          <p>By cause. Retry reads the failed pages again; reprocess reads all pages.</p>
        </div>
      </header>
      {causes.total === 0 && <Empty icon="check" title="No file has an error" />}
      <Causes causes={causes}>
        {({ id: cause, count }) => (
          <>
            <ActionButton request={{ action: 'retry', cause }} label="Retry" subject={counted(count, 'file')} />
            <ActionButton request={{ action: 'reprocess', cause }} label="Reprocess" subject={counted(count, 'file')} />
          </>
        )}
      </Causes>
    </section>
  );
}

function DeadLetters({ causes }: { causes: Paged<Cause> | null }): VNode {
  const action = 'retry_dead_letters';
  return (
    <section class="card" aria-labelledby="letters">
      <header>
        <div>
          <h2 id="letters">Dead letters</h2>
          <p>Events that a stage set aside after its last try.</p>
        </div>
        {causes && causes.total > 1 && (
          <ActionButton request={{ action }} label="Send back all" subject="dead letters" />
        )}
      </header>
      {!causes && <Callout tone="failed">The dead letters cannot be read. The overview shows why.</Callout>}
      {causes?.total === 0 && <Empty icon="check" title="No dead letters" />}
      {causes && (
        <Causes causes={causes}>
          {({ id: cause, count }) => (
            <ActionButton request={{ action, cause }} label="Send back" subject={counted(count, 'dead letter')} />
          )}
        </Causes>
      )}
    </section>
  );
}

function Causes({ causes, children }: { causes: Paged<Cause>; children(cause: Cause): ComponentChildren }): VNode {
  const unlisted = causes.total - causes.items.length;
  return (
    <>
      {causes.items.map((cause) => (
        <article key={cause.id} class="cause">
          <span class="count" data-tone="failed" title={number(cause.count)}>
            {compact(cause.count)}
          </span>
          <div>
            <h3>{cause.message}</h3>
            <Cases heading={cause.message} cases={cause.latest.slice(0, FIRST_CASES)} />
            {cause.count > FIRST_CASES && (
              <details>
                <summary>{number(cause.count - FIRST_CASES)} more</summary>
                <Cases heading={cause.message} cases={cause.latest.slice(FIRST_CASES)} />
                {cause.count > cause.latest.length && <p>Only the latest {cause.latest.length} are listed.</p>}
              </details>
            )}
          </div>
          <div class="actions">{children(cause)}</div>
        </article>
      ))}
      {unlisted > 0 && <p class="tally">And {counted(unlisted, 'rarer cause')}.</p>}
    </>
  );
}

function Cases({ heading, cases }: { heading: string; cases: Cause['latest'] }): VNode {
  return (
    <ul>
      {cases.map(({ file_id, name, note, time, message }) => (
        <li>
          {file_id ? <a href={linkToFile(file_id)}>{name}</a> : name}{' '}
          <small>
            {note} · <Ago time={time} />
            {message !== heading && ` · ${message}`}
          </small>
        </li>
      ))}
    </ul>
  );
}
