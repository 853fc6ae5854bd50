import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { PAGE_SIZE } from '../../src/api.ts';
import { number } from '../format.ts';
import { amend, linkWith } from '../location.ts';
import { Icon, type IconName } from './icon.tsx';

/** Long enough that a word being typed costs one query. */
const TYPING_PAUSE_MS = 250;

interface SearchFieldProps {
  label: string;
  value: string | undefined;
  /** A field with an icon of its own is a filter, which the slash key does not go to. */
  icon?: IconName;
  takeFocus?: boolean;
  onSearch(text: string): void;
}

export function SearchField({ label, value = '', icon, takeFocus, onSearch }: SearchFieldProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef(0);
  useEffect(() => void (takeFocus && input.current?.focus()), [takeFocus]);
  useEffect(() => () => clearTimeout(timer.current), []);
  // The field follows the address, except while typing is ahead of it.
  useLayoutEffect(() => {
    if (input.current && !timer.current && input.current.value.trim() !== value) input.current.value = value;
  }, [value]);

  const typed = (text: string): void => {
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      timer.current = 0;
      onSearch(text.trim());
    }, TYPING_PAUSE_MS);
  };
  return (
    <label class="search-field">
      <Icon name={icon ?? 'search'} />
      <input
        ref={input}
        type="search"
        aria-label={label}
        placeholder={label}
        maxLength={500}
        onInput={(event) => typed(event.currentTarget.value)}
      />
      {!icon && <kbd aria-hidden="true">/</kbd>}
    </label>
  );
}

interface ChoiceProps {
  label: string;
  /** The key in the address that holds the choice. */
  name: string;
  options: Record<string, string>;
  chosen: string | undefined;
  /** A key in the address that the choice makes meaningless. */
  resets?: string;
}

export function Choice({ label, name, options, chosen, resets }: ChoiceProps): VNode {
  return (
    <div class="choice" role="group" aria-label={label}>
      {Object.entries(options).map(([value, text]) => (
        <button
          aria-pressed={value === chosen}
          onClick={() => amend({ [name]: value, ...(resets && { [resets]: '' }) })}
        >
          {text}
        </button>
      ))}
    </div>
  );
}

export function StepButton(props: { to: 'left' | 'right'; label: string; href: string | false }): VNode {
  // Not `disabled`, which would drop the keyboard's place on reaching the last page.
  const go = (): void => void (props.href && location.assign(props.href));
  return (
    <button class="button square" aria-label={props.label} aria-disabled={!props.href} onClick={go}>
      <Icon name={props.to} />
    </button>
  );
}

export function Pager({ page, total, name = 'page' }: { page: number; total: number; name?: string }): VNode | null {
  const shown = useRef(page);
  useEffect(() => {
    if (shown.current !== page) scrollTo(0, 0);
    shown.current = page;
  }, [page]);
  const last = Math.max(1, Math.ceil(total / PAGE_SIZE));
  if (page === 1 && last === 1) return null;
  const range = `${number((page - 1) * PAGE_SIZE + 1)}–${number(Math.min(total, page * PAGE_SIZE))}`;
  return (
    <nav class="pager" aria-label="Pages of the list">
      <span>{page > last ? 'The list ends before this page' : `${range} of ${number(total)}`}</span>
      <StepButton to="left" label="Previous" href={page > 1 && linkWith({ [name]: Math.min(last, page - 1) })} />
      <StepButton to="right" label="Next" href={page < last && linkWith({ [name]: page + 1 })} />
    </nav>
  );
}
