import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '@pagelake/storage';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { parse, stringify } from 'yaml';
import { freePort, ROOT, run } from '../tools/peers/cache.ts';
import { fetchPrometheus } from '../tools/peers/prometheus.ts';
import { startClaudeMock, USAGE, type ClaudeMock } from './support/claude-mock.ts';
import { start } from './harness/cli.ts';
import { PATIENTLY, startConsoleCommand } from './harness/console.ts';
import { inboxWith } from './harness/inbox.ts';
import { needs } from './support/needs.ts';
import { scannedPdf, textPdf } from './pdf-fixtures/pdfs.ts';

const STAGES = ['profiler', 'page-renderer', 'claude-ocr', 'section-parser', 'delta-sink'];
const PRIVATE_WORD = 'quillwort';
const RATE_LIMIT = { 'anthropic-ratelimit-requests-limit': '50', 'anthropic-ratelimit-requests-remaining': '40' };

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8');
const rules = parse(read('deploy/prometheus/alerts.yml')).groups.flatMap((group) => group.rules);
const panelQueries: string[] = JSON.parse(read('deploy/grafana/dashboards/pagelake.json'))
  .panels.flatMap((panel) => panel.targets ?? [])
  .map(({ expr }) => expr.replaceAll(/\$__(rate_interval|range)/g, '1m'));

const tools = await needs('Prometheus', fetchPrometheus);

describe('the alert rules', () => {
  it.skipIf(!tools)('are valid, and each fires in promtool', async () => {
    await run(tools!.promtool, ['check', 'config', 'deploy/prometheus/prometheus.yml'], { cwd: ROOT });
    await run(tools!.promtool, ['test', 'rules', 'deploy/prometheus/alerts.test.yml'], { cwd: ROOT });
    const fired = parse(read('deploy/prometheus/alerts.test.yml'))
      .tests.flatMap((test) => test.promql_expr_test)
      .filter(({ exp_samples }) => exp_samples.length > 0)
      .map(({ expr }) => /alertname="(\w+)", alertstate="firing"/.exec(expr)?.[1]);
    expect([...new Set(fired)]).toEqual(rules.map(({ alert }) => alert));
  });

  it('each have a runbook and are in the docs', () => {
    for (const { alert, annotations } of rules) {
      expect(annotations.runbook.trim().split('\n').length, alert).toBeGreaterThan(1);
      expect(read('docs/monitoring.md')).toContain(alert);
    }
  });
});

describe('a running pipeline', () => {
  const { root, inbox, out, put, rows } = inboxWith();
  let claude: ClaudeMock;
  let watch: ReturnType<typeof start>;
  let web: Awaited<ReturnType<typeof startConsoleCommand>>;
  let stages: string;

  const scrape = async (url: string): Promise<string[]> => (await (await fetch(`${url}metrics`)).text()).split('\n');

  beforeAll(async () => {
    put('digital.pdf', await textPdf([[`The ${PRIVATE_WORD} grows on the bed of the lake.`]]));
    put('scan.pdf', await scannedPdf([['A first scanned page.'], ['A second scanned page.']]));
    put('broken.pdf', `%PDF-1.7 ${PRIVATE_WORD}`);
    claude = await startClaudeMock({
      script: ({ number }) =>
        number === 1 ? { status: 529 } : { text: `Claude read the word ${PRIVATE_WORD}.`, headers: RATE_LIMIT },
    });
    const port = await freePort();
    stages = `http://127.0.0.1:${port}/`;
    const pace = { PAGELAKE_SETTLE_SECONDS: '0', PAGELAKE_COMMIT_INTERVAL_SECONDS: '0.2' };
    watch = start(['run', inbox, '--watch', '--engine', 'claude', '--port', String(port), '--out', out], {
      env: { ...claude.env, ...pace, PAGELAKE_LOG_LEVEL: 'debug', PAGELAKE_RETRY_DELAY_SECONDS: '0.1' },
    });
    web = await startConsoleCommand(out);
    const settled = ['pagelake_files{status="completed"} 2', 'pagelake_files{status="failed"} 1'];
    await vi.waitUntil(() => scrape(web.url).then((lines) => settled.every((line) => lines.includes(line))), PATIENTLY);
  });

  afterAll(async () => {
    watch.child.kill('SIGTERM');
    await Promise.all([watch.done, web.stop()]);
    await claude.close();
  });

  it('answers health and readiness probes', async () => {
    for (const url of [stages, web.url]) {
      for (const probe of ['healthz', 'readyz']) expect((await fetch(url + probe)).status).toBe(200);
    }
  });

  it('counts what it did', async () => {
    const cost = (await rows('pdf_ocr_results')).reduce((sum, row) => sum + (row.cost_usd ?? 0), 0);
    expect(cost).toBeGreaterThan(0);
    await expect
      .poll(() => scrape(stages), PATIENTLY)
      .toEqual(
        expect.arrayContaining([
          'pagelake_files_ingested_total 3',
          'pagelake_files_stored_total{status="completed"} 2',
          'pagelake_files_stored_total{status="failed"} 1',
          'pagelake_pages_total{method="text_layer",status="success"} 1',
          'pagelake_pages_total{method="claude",status="success"} 2',
          'pagelake_event_duration_seconds_count{stage="claude-ocr"} 2',
          'pagelake_retries_total{stage="claude-ocr"} 1',
          `pagelake_tokens_total{direction="input"} ${2 * USAGE.input_tokens}`,
          `pagelake_cost_usd_total ${cost}`,
          'pagelake_cache_lookups_total{result="miss"} 2',
          'pagelake_rate_limit_headroom_ratio{limit="requests"} 0.8',
        ]),
      );
  });

  it.skipIf(!tools)(
    'gives Prometheus every series that a rule or a panel names, and data for every panel',
    async () => {
      const targets = [stages, web.url].map((url) => new URL(url).host);
      const config = join(root, 'prometheus.yml');
      const job = { job_name: 'pagelake', scrape_interval: '1s', static_configs: [{ targets }] };
      writeFileSync(config, stringify({ scrape_configs: [job] }));
      const address = `127.0.0.1:${await freePort()}`;
      const flags = [`--config.file=${config}`, `--storage.tsdb.path=${root}/tsdb`, `--web.listen-address=${address}`];
      const prometheus = spawn(tools!.prometheus, flags, { stdio: 'ignore' });
      const exited = once(prometheus, 'exit');
      onTestFinished(async () => void (prometheus.kill('SIGKILL') && (await exited)));

      const expressions = [...rules.map(({ expr }) => expr), ...panelQueries].join('\n');
      const selectors = new Set(expressions.match(/pagelake_\w+(\{[^}]*\})?/g));
      expect(selectors.size).toBeGreaterThan(20);
      const withoutData = async (): Promise<string[]> => {
        const empty = [];
        for (const query of [...selectors, ...panelQueries]) {
          const answer = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
          if (!(await answer.json()).data?.result.length) empty.push(query);
        }
        return empty;
      };
      await expect.poll(withoutData, { ...PATIENTLY, interval: 1000 }).toEqual([]);
    },
  );

  it('logs the run, file and page, so that a file can be followed through all stages', async () => {
    const linesOfScan = () =>
      watch.output.stderr
        .split('\n')
        .filter((line) => line.startsWith('{') && line.endsWith('}'))
        .map((line) => JSON.parse(line))
        .filter(({ file_id }) => file_id === sha256(join(inbox, 'scan.pdf')));
    await expect
      .poll(() => new Set(linesOfScan().map(({ stage }) => stage)), PATIENTLY)
      .toEqual(new Set(['file-discovery', ...STAGES]));
    const lines = linesOfScan();
    expect([...new Set(lines.map(({ run_id }) => run_id))]).toEqual([expect.stringMatching(/^[0-9a-f-]{36}$/)]);
    expect(new Set(lines.map(({ file }) => file))).toEqual(new Set([join(inbox, 'scan.pdf')]));
    expect(new Set(lines.filter(({ stage }) => stage === 'claude-ocr').map(({ page }) => page))).toEqual(
      new Set([1, 2]),
    );
  });

  it('logs no text of a document, even at the debug level', async () => {
    expect((await rows('pdf_sections')).filter(({ value }) => value.includes(PRIVATE_WORD)).length).toBeGreaterThan(1);
    expect(watch.output.stderr + watch.output.stdout).not.toContain(PRIVATE_WORD);
  });
});
