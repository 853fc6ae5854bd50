import type { ComponentChildren, VNode } from 'preact';
import { ago, moment } from '../format.ts';

/** `tone` is a file status or a page method, each of which has its colour. */
export function Badge({ tone, children }: { tone: string; children: ComponentChildren }): VNode {
  return (
    <span class="badge" data-tone={tone}>
      {children}
    </span>
  );
}

export function Ago({ time }: { time: string }): VNode {
  return (
    <time dateTime={time} title={moment(time)}>
      {ago(time)}
    </time>
  );
}
