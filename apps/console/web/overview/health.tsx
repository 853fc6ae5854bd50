import type { VNode } from 'preact';
import type { Overview, Pipeline, StageFlow } from '../../src/api.ts';
import { ago, counted, number, sum } from '../format.ts';
import { linkTo } from '../location.ts';
import type { Remote } from '../server.ts';
import { Icon, type IconName } from '../ui/icon.tsx';
import { isHeldUp, stageName } from './pipeline-diagram.tsx';

const ICONS = {
  completed: 'check',
  processing: 'pulse',
  pending: 'clock',
  partial: 'alert',
  failed: 'alert',
} satisfies Record<string, IconName>;

type Verdict = [tone: keyof typeof ICONS, title: string, detail: string];

const listed = (items: string[]): string => new Intl.ListFormat('en').format(items);

const these = (stages: StageFlow[]): string =>
  `${listed(stages.map(({ name }) => stageName(name)))} ${stages.length > 1 ? 'are' : 'is'}`;

function faultsIn({ files }: Overview, { dead_letters }: Pipeline): string {
  const counts = { 'failed file': files.failed, 'partial file': files.partial, 'dead letter': dead_letters };
  return listed(Object.entries(counts).flatMap(([noun, count]) => (count ? [counted(count, noun)] : [])));
}

function troubleWithStages({ stages, transport }: Pipeline): Verdict | undefined {
  const held = stages.filter(isHeldUp);
  const stopped = stages.filter(({ state }) => state === 'stopped');
  if (held.length > 0) {
    const work = `with ${counted(sum(held.map(({ lag }) => lag ?? 0)), 'event')} to do`;
    const next = transport === 'local' ? 'Start pagelake run to go on.' : 'Check the services and their logs.';
    return held.every(({ state }) => state === 'stopped')
      ? ['failed', 'Work is held up', `${these(held)} not running, ${work}. ${next}`]
      : ['failed', 'Work is held up', `${these(held)} making no progress, ${work}. The logs say why.`];
  }
  if (stopped.length === 0) return undefined;
  return ['partial', 'Not ready for new files', `${these(stopped)} not running.`];
}

function stateOfWork(overview: Overview, pipeline: Pipeline): Verdict {
  const { completed = 0, processing = 0, pending = 0 } = overview.files;
  const faults = faultsIn(overview, pipeline);
  if (pipeline.stages.some(({ lag }) => lag)) {
    const inbox = pipeline.stages.find(({ name }) => name === 'file-discovery')?.lag;
    const waiting = inbox ? `, ${number(inbox)} in the inbox` : '';
    const soFar = faults && ` So far ${faults}.`;
    return [
      'processing',
      'Working',
      `${counted(processing, 'file')} under way${waiting}, ${number(completed)} completed.${soFar}`,
    ];
  }
  const since = overview.last_activity ? ` Last change: ${ago(overview.last_activity)}.` : '';
  if (faults) return ['partial', 'Idle, with errors to look at', `${faults}.${since}`];
  if (!since) return ['pending', 'The lake is empty', 'Start with “pagelake run FOLDER”. This page follows by itself.'];
  const done = `${counted(completed, 'file')} completed`;
  if (pending + processing > 0) return ['pending', 'Idle', `${done}, ${number(pending + processing)} to go.${since}`];
  return ['completed', 'All caught up', `${done}.${since}`];
}

function verdictOn(overview: Remote<Overview>, pipeline: Remote<Pipeline>): Verdict {
  if (pipeline.error) return ['failed', 'The pipeline cannot be seen', pipeline.error];
  if (overview.error) return ['failed', 'The lake cannot be read', overview.error];
  if (!overview.data || !pipeline.data) return ['pending', 'Loading', 'Reading the lake and the pipeline.'];
  return troubleWithStages(pipeline.data) ?? stateOfWork(overview.data, pipeline.data);
}

/** The one thing that an operator should know first. */
export function Health({ overview, pipeline }: { overview: Remote<Overview>; pipeline: Remote<Pipeline> }): VNode {
  const [tone, title, detail] = verdictOn(overview, pipeline);
  return (
    <section class="health" data-tone={tone} aria-label="Health">
      <Icon name={ICONS[tone]} />
      <div>
        <h2 aria-live="polite">{title}</h2>
        <p>{detail}</p>
      </div>
      {overview.data && pipeline.data && faultsIn(overview.data, pipeline.data) && (
        <a class="button" href={linkTo('errors')}>
          See the errors
        </a>
      )}
    </section>
  );
}
