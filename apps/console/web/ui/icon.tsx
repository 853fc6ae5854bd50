import type { VNode } from 'preact';

const RING = 'M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15';

const PATHS = {
  alert: `${RING}M10 6.2v4.6M10 13.6v.1`,
  check: `${RING}M6.8 10.2l2.3 2.3 4.2-4.7`,
  clock: `${RING}M10 6v4.2l2.6 1.6`,
  close: 'M5.5 5.5l9 9M14.5 5.5l-9 9',
  down: 'M10 4.5v11M5.5 11l4.5 4.5 4.5-4.5',
  exit: 'M8 3.5H4v13h4M8.5 10H17M13.5 6.5L17 10l-3.5 3.5',
  file: 'M11.5 2.5H5v15h10.5v-11zM11.5 2.5v4h4M7.5 10.5H13M7.5 13.5H11',
  left: 'M12.5 4.5L7 10l5.5 5.5',
  moon: 'M16.5 11.8A7 7 0 0 1 8.2 3.5a7 7 0 1 0 8.3 8.3',
  pages: 'M8 3.5l-1.5 13M13.5 3.5l-1.5 13M4 7.5h12.5M3.5 12.5H16',
  pulse: 'M2 10h3.5L8 4l4 12 2.5-6H18',
  retry: 'M16.5 10a6.5 6.5 0 1 1-2-4.7M15.2 2v3.9h-3.9',
  right: 'M7.5 4.5L13 10l-5.5 5.5',
  search: 'M9 3.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11M13 13l4 4',
  sun: 'M10 7a3 3 0 1 0 0 6 3 3 0 0 0 0-6M10 2v1.5M10 16.5V18M2 10h1.5M16.5 10H18M4.3 4.3l1.1 1.1M14.6 14.6l1.1 1.1M4.3 15.7l1.1-1.1M14.6 5.4l1.1-1.1',
  up: 'M10 15.5v-11M5.5 9L10 4.5 14.5 9',
  zoom: 'M12 3.5h4.5V8M8 16.5H3.5V12M16.5 3.5l-5 5M3.5 16.5l5-5',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
