import type { VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import type { ActionRequest } from '../../src/api.ts';
import { linkTo } from '../location.ts';
import { post, reload } from '../server.ts';
import { Icon } from './icon.tsx';

const TOAST_MS = 10_000;

interface Outcome {
  message: string;
  /** `partial` is a success with something to read. */
  tone: 'completed' | 'partial' | 'failed';
}

let announce: ((outcome: Outcome) => void) | undefined;

export function announceFailure({ message }: Error): void {
  announce?.({ message, tone: 'failed' });
}

/** These actions replace or erase good results, or can cost money, so they ask first. */
const WARNINGS: Partial<Record<ActionRequest['action'], string>> = {
  reprocess:
    'Every page is read again, and the new rows replace the present ones. With Claude, pages that are not in the page cache are paid for.',
  forget:
    'Its rows, stored copy, page images and cached OCR results are erased. This cannot be undone. Runs pass over the file until its content changes.',
};

/** Says how the last action went. Only a plain success goes away by itself. */
export function Toast(): VNode {
  const [outcome, setOutcome] = useState<Outcome>();
  announce = setOutcome;
  useEffect(() => {
    if (outcome?.tone !== 'completed') return;
    const timer = setTimeout(() => setOutcome(undefined), TOAST_MS);
    return () => clearTimeout(timer);
  }, [outcome]);
  return (
    <div role="status" aria-label="Last action">
      {outcome && (
        <div class="toast" data-tone={outcome.tone}>
          <Icon name={outcome.tone === 'failed' ? 'alert' : 'check'} />
          <p>{outcome.message}</p>
          <button class="button square quiet" aria-label="Dismiss" onClick={() => setOutcome(undefined)}>
            <Icon name="close" />
          </button>
        </div>
      )}
    </div>
  );
}

interface ActionButtonProps {
  request: ActionRequest;
  label: string;
  /** What the action is about, such as "3 files". */
  subject: string;
}

export function ActionButton({ request, label, subject }: ActionButtonProps): VNode {
  const [busy, setBusy] = useState(false);
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  const warning = WARNINGS[request.action];
  const asks = warning !== undefined;
  const erases = request.action === 'forget';

  async function run(): Promise<void> {
    dialog.current?.close();
    setBusy(true);
    const outcome = await post('actions', request).then<Outcome, Outcome>(
      ({ message }) => ({ message, tone: erases ? 'partial' : 'completed' }),
      ({ message }: Error) => ({ message, tone: 'failed' }),
    );
    announce?.(outcome);
    setBusy(false);
    if (erases && outcome.tone !== 'failed') location.hash = linkTo('documents');
    else reload();
  }

  const press = (): void => void (busy || (asks ? dialog.current?.showModal() : run()));
  return (
    <>
      <button class="button" aria-label={`${label} ${subject}`} aria-disabled={busy} aria-busy={busy} onClick={press}>
        {!asks && <Icon name="retry" />}
        {label}
      </button>
      {asks && (
        <dialog ref={dialog} aria-labelledby={heading}>
          <h2 id={heading}>
            {label} {subject}?
          </h2>
          <p>{warning}</p>
          <div class="actions">
            <button class="button" onClick={() => dialog.current?.close()}>
              Cancel
            </button>
            <button class={`button primary${erases ? ' danger' : ''}`} onClick={run}>
              {label}
            </button>
          </div>
        </dialog>
      )}
    </>
  );
}
