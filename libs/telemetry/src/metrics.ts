import { Counter, Gauge, Histogram, Registry } from 'prom-client';

export const registry = new Registry();

const named = <L extends string>(name: string, help: string, labelNames: L[]) => ({
  name: `pagelake_${name}`,
  help,
  labelNames,
  registers: [registry],
});

const SECONDS = [0.005, 0.025, 0.1, 0.5, 1, 2.5, 5, 10, 30, 60, 180, 600];

export const metrics = {
  filesIngested: new Counter(named('files_ingested_total', 'Files that discovery submitted.', [])),
  inbox: new Gauge(named('inbox_files', 'Files that a watcher has found and not yet submitted.', [])),
  filesStored: new Counter(named('files_stored_total', 'Files that reached a resting status.', ['status'])),
  pages: new Counter(named('pages_total', 'Pages read.', ['method', 'status'])),
  events: new Counter(named('events_total', 'Events that a stage finished.', ['stage', 'outcome'])),
  eventSeconds: new Histogram({
    ...named('event_duration_seconds', 'Time that a stage took to handle one event.', ['stage']),
    buckets: SECONDS,
  }),
  inFlight: new Gauge(named('events_in_flight', 'Events that a stage is working on.', ['stage'])),
  up: new Gauge(named('stage_up', '1 for each stage that this process runs.', ['stage'])),
  paused: new Gauge(named('stage_paused', '1 while a stage waits for an operator or for an outage to end.', ['stage'])),
  lag: new Gauge(named('consumer_lag', 'Events that a stage has not committed yet.', ['stage'])),
  dependencyUp: new Gauge(named('dependency_up', '1 while the broker, registry or a store answers.', ['dependency'])),
  leaderless: new Gauge(named('partitions_without_leader', 'Partitions that Kafka cannot serve.', [])),
  evictions: new Counter(
    named('evictions_total', 'Times that a replica lost its partitions because its heartbeats stopped.', ['stage']),
  ),
  retries: new Counter(named('retries_total', 'Tries after the first.', ['stage'])),
  deadLetters: new Counter(named('dead_letters_total', 'Events set aside.', ['stage'])),
  tokens: new Counter(named('tokens_total', 'Model tokens paid for.', ['direction'])),
  cost: new Counter(named('cost_usd_total', 'Model cost in US dollars.', [])),
  cacheLookups: new Counter(named('cache_lookups_total', 'Page cache look-ups.', ['result'])),
  rateLimitHeadroom: new Gauge(named('rate_limit_headroom_ratio', 'Share of a model limit that is left.', ['limit'])),
  files: new Gauge(named('files', 'Files in the lake, as the console counts them.', ['status'])),
  deadLettersWaiting: new Gauge(named('dead_letters_waiting', 'Dead letters not sent back yet.', ['stage'])),
  reachable: new Gauge(named('console_source_up', '1 when the console can read the bus or the lake.', ['source'])),
};

// A process that does not know the count must not report 0.
metrics.inbox.remove();

// Prometheus cannot see the first increase of a series that did not start at zero.
for (const method of ['text_layer', 'tesseract', 'paddle', 'claude', 'none']) {
  for (const status of ['success', 'partial', 'failed']) metrics.pages.inc({ method, status }, 0);
}
for (const status of ['completed', 'partial', 'failed']) metrics.filesStored.inc({ status }, 0);
for (const direction of ['input', 'output']) metrics.tokens.inc({ direction }, 0);
for (const result of ['hit', 'miss']) metrics.cacheLookups.inc({ result }, 0);
