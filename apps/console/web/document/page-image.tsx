import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PageBox } from '../../src/content-api.ts';
import { apiUrl, call } from '../server.ts';
import { Empty } from '../ui/states.tsx';
import { revealChosen } from './reveal.ts';
import type { Selection } from './section-list.tsx';

/** A section, a figure or the source of a value. `number` names it in the selection. */
export interface Region {
  number: number;
  label: string;
  tone: string;
  bbox: PageBox;
}

interface PageImageProps {
  id: string;
  page: number;
  regions: Region[];
  selection: Selection;
  zoomed: boolean;
}

const share = (fraction: number): string => `${fraction * 100}%`;

const areaOf = ({ bbox }: Region): number => (bbox ? (bbox[2] - bbox[0]) * (bbox[3] - bbox[1]) : 0);

/** The page with a box over each region. The list beside it is the keyboard's way to them. */
export function PageImage({ id, page, regions, selection, zoomed }: PageImageProps): VNode {
  const [loaded, setLoaded] = useState(false);
  const [problem, setProblem] = useState<string>();
  const desk = useRef<HTMLDivElement>(null);
  useEffect(() => revealChosen(desk.current), [selection.chosen, loaded, zoomed, regions.length]);

  // A box inside another, as text in a figure, must lie on top to be chosen.
  const boxes = regions.toSorted((a, b) => areaOf(b) - areaOf(a));
  const url = apiUrl('image', { id, page });
  // An image element is not told why it failed, so the address is asked again for its message.
  const explain = (): void => void call(url).catch((error: Error) => setProblem(error.message));
  return (
    <div ref={desk} class={zoomed ? 'desk zoomed' : 'desk'} tabIndex={0} role="group" aria-label="Page image">
      {problem ? (
        <Empty icon="file" title="The page cannot be shown">
          {problem}
        </Empty>
      ) : (
        <div class="sheet" aria-busy={!loaded}>
          <img src={url} alt={`Page ${page}`} onLoad={() => setLoaded(true)} onError={explain} />
          {loaded && boxes.map((region) => <Box region={region} selection={selection} />)}
        </div>
      )}
    </div>
  );
}

function Box({ region, selection }: { region: Region; selection: Selection }): VNode | null {
  const { bbox, tone, number, label } = region;
  if (!bbox) return null;
  const [left, top, right, bottom] = bbox;
  return (
    <div
      class={number === selection.hovered ? 'box hovered' : 'box'}
      aria-hidden="true"
      aria-current={number === selection.chosen}
      data-tone={tone}
      data-number={label || undefined}
      style={{ left: share(left), top: share(top), width: share(right - left), height: share(bottom - top) }}
      onClick={() => selection.choose(number)}
      onPointerEnter={() => selection.hover(number)}
      onPointerLeave={() => selection.hover(undefined)}
    />
  );
}
