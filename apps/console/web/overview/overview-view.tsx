import type { VNode } from 'preact';
import { PERIODS, type Activity, type Overview, type Period, type Pipeline } from '../../src/api.ts';
import { dollars, METHOD_NAMES, number, STATUS_NAMES } from '../format.ts';
import { useTitle, type Place } from '../location.ts';
import { apiUrl, REFRESH_MS, useRemote } from '../server.ts';
import { Choice } from '../ui/controls.tsx';
import { Loaded, Skeleton } from '../ui/states.tsx';
import { BarChart } from './bar-chart.tsx';
import { bucketsOf, periodSince } from './buckets.ts';
import { Health } from './health.tsx';
import { PipelineDiagram } from './pipeline-diagram.tsx';
import { Totals } from './totals.tsx';

const LIVE_MS = 2000;
const PERIOD_NAMES: Record<Period, string> = { hour: 'Last hour', day: '24 hours', month: '30 days' };

export function OverviewView({ query }: Pick<Place, 'query'>): VNode {
  useTitle('Overview');
  const pipeline = useRemote<Pipeline>(apiUrl('pipeline'), LIVE_MS);
  const overview = useRemote<Overview>(apiUrl('overview'), REFRESH_MS);
  const period = PERIODS.find((known) => known === query.period);
  return (
    <>
      <h1 class="unseen">Overview</h1>
      <Health overview={overview} pipeline={pipeline} />
      <section class="card" aria-label="Pipeline" hidden={!pipeline.data && !pipeline.loading}>
        <header>
          <h2>Pipeline</h2>
          {pipeline.data && <p>{pipeline.data.transport === 'kafka' ? 'On Kafka' : 'On the local log'}</p>}
        </header>
        {pipeline.data && (
          <PipelineDiagram pipeline={pipeline.data} pages={overview.data?.pages} stale={Boolean(pipeline.error)} />
        )}
        {pipeline.loading && <Skeleton />}
      </section>
      {overview.loading && <Skeleton />}
      {overview.data && <Totals overview={overview.data} />}
      {overview.data && !overview.error && <Trends period={period ?? periodSince(overview.data.last_activity)} />}
    </>
  );
}

function Trends({ period }: { period: Period }): VNode {
  const activity = useRemote<Activity>(apiUrl('activity', { period }), REFRESH_MS);
  return (
    <section class="card" aria-label="Over time">
      <header>
        <h2>Over time</h2>
        <Choice label="Period" name="period" options={PERIOD_NAMES} chosen={period} />
      </header>
      <Loaded from={activity}>
        {({ files, pages }) => {
          const finished = bucketsOf(period, files, ({ status, count }) => [status, count]);
          const read = bucketsOf(period, pages, ({ method, count }) => [method, count]);
          const paid = bucketsOf(period, pages, ({ cost_usd }) => ['claude', cost_usd]);
          return (
            <div class="charts">
              <BarChart title="Files finished" series={STATUS_NAMES} buckets={finished} format={number} />
              <BarChart title="Pages read" series={METHOD_NAMES} buckets={read} format={number} />
              <BarChart title="Model cost" series={METHOD_NAMES} buckets={paid} format={dollars} />
            </div>
          );
        }}
      </Loaded>
    </section>
  );
}
