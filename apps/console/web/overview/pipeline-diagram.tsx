import type { VNode } from 'preact';
import type { Overview, Pipeline, StageFlow } from '../../src/api.ts';
import { METHOD_NAMES, number } from '../format.ts';

/** What one event of each stage stands for. */
const UNITS: Partial<Record<string, string>> = {
  'file-discovery': 'files',
  profiler: 'files',
  'page-renderer': 'batches',
  'claude-ocr': 'pages',
  'section-parser': 'pages',
};

const OCR_ENGINES = ['tesseract', 'paddle', 'claude'] as const;

/** The service claude-ocr hosts every engine, and its name would suggest that pages left the machine. */
export const stageName = (name: string): string => (name === 'claude-ocr' ? 'OCR' : name);

const STATES = { working: 'Working', idle: 'Idle', stopped: 'Not running', stalled: 'No progress' };

export const isHeldUp = ({ state, lag }: StageFlow): boolean =>
  state === 'stalled' || (state === 'stopped' && lag !== 0);

const perSecond = (rate: number): string =>
  rate < 10 ? String(Number(rate.toFixed(rate < 0.1 ? 2 : 1))) : number(rate);

interface DiagramProps {
  pipeline: Pipeline;
  /** The lake's pages, by what read them. */
  pages: Overview['pages'] | undefined;
  stale: boolean;
}

export function PipelineDiagram({ pipeline, pages, stale }: DiagramProps): VNode {
  const engines = OCR_ENGINES.flatMap((engine) => (pages?.[engine] ? METHOD_NAMES[engine] : [])).join(', ');
  return (
    <div class={stale ? 'pipeline stale' : 'pipeline'}>
      <ol>
        {pipeline.stages.map((stage) => (
          <Stage key={stage.name} stage={stage} detail={stage.name === 'claude-ocr' ? engines : ''} />
        ))}
      </ol>
      <p class="bypass">
        <span>Pages with a text layer skip OCR</span>
      </p>
    </div>
  );
}

function Stage({ stage, detail }: { stage: StageFlow; detail: string }): VNode {
  const { name, lag, rate, trend, state } = stage;
  return (
    <li class="stage" data-tone={isHeldUp(stage) ? 'failed' : state === 'working' ? 'processing' : 'pending'}>
      <h3 title={`pagelake service ${name}`}>
        {stageName(name)}
        {detail && `: ${detail}`}
      </h3>
      <p class="state">{STATES[state]}</p>
      <p class="lag">
        {lag === null ? (
          'Finds new files'
        ) : (
          <>
            <b>{number(lag)}</b> waiting
          </>
        )}
      </p>
      <p class="rate">
        {rate === null ? '–' : perSecond(rate)} {UNITS[name] ?? 'events'}/s
      </p>
      <Sparkline values={trend} />
    </li>
  );
}

function Sparkline({ values }: { values: number[] }): VNode {
  const shown = values.length > 1 ? values : [0, 0];
  const highest = Math.max(...shown) || 1;
  const line = shown.map((value, at) => `${(at / (shown.length - 1)) * 100},${19 - (value / highest) * 18}`).join(' ');
  return (
    <svg class="sparkline" viewBox="0 0 100 20" preserveAspectRatio="none" aria-hidden="true">
      <polygon points={`0,20 ${line} 100,20`} />
      <polyline points={line} />
    </svg>
  );
}
