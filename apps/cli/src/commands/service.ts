import { randomUUID } from 'node:crypto';
import type { Bus } from '@pagelake/bus';
import type { Settings } from '@pagelake/config';
import { codeOf, messageOf, PagelakeError } from '@pagelake/errors';
import type { StageName } from '@pagelake/events';
import { inputsOf, Submitter, watch } from '@pagelake/file-discovery';
import type { Source } from '@pagelake/sources';
import { Patience } from '@pagelake/stage';
import { openEndpoints } from '../endpoints.ts';
import { EXIT } from '../exit-status.ts';
import { Pipeline } from '../pipeline.ts';
import { prunerFor } from '../run/pruning.ts';
import { sourceToWatch } from '../run/scope.ts';
import { Stopper } from '../stopper.ts';
import { connect, onKafka, openWorkspace, type Workspace } from '../workspace.ts';

export async function service(
  name: StageName | 'file-discovery',
  inputs: string[],
  settings: Settings,
): Promise<number> {
  if (!onKafka(settings)) {
    const message = 'A service needs --brokers and --schema-registry. On one machine, use: pagelake run INPUT --watch';
    throw new PagelakeError('usage', 'bad_settings', message);
  }
  if (name !== 'file-discovery' && inputs.length > 0) {
    throw new PagelakeError('usage', 'bad_settings', `Only file-discovery takes an input, not ${name}.`);
  }
  await using workspace = await openWorkspace(settings, { service: true });
  const log = workspace.log.child({ stage: name });
  const stopper = new Stopper().onSignals(() => log.info('stopping'));
  const stages = name === 'file-discovery' ? [] : [name];
  const source = name === 'file-discovery' ? await sourceToWatch(inputs, workspace) : undefined;
  await using pipeline = await Pipeline.build(workspace, stages);
  using endpoints = await openEndpoints(workspace, stopper.signal);

  const patience = new Patience(name, log);
  const open = () => connect(workspace, { exclusive: true }).catch(endpoints.cannotConnect);
  await using bus = await patience.run(open, stopper.signal).catch(stopper.fail);
  if (bus) {
    const work = async (): Promise<void> => {
      await patience.run(() => pipeline.start(bus, { onCrash: stopper.fail }), stopper.signal);
      endpoints.ready(bus, stages);
      log.info('started');
      if (source) await discover(workspace, bus, source, inputs, patience, stopper.signal);
    };
    const working = work().catch(stopper.fail);
    await stopper.stopped;
    if (source) await working;
    await pipeline.stop();
  }
  if (!stopper.error) return EXIT.done;
  log.error({ code: codeOf(stopper.error) }, `${name} has ended: ${messageOf(stopper.error)}`);
  return stopper.error instanceof PagelakeError && stopper.error.kind === 'usage' ? EXIT.usage : EXIT.stopped;
}

function discover(
  workspace: Workspace,
  bus: Bus,
  source: Source,
  inputs: string[],
  patience: Patience,
  signal: AbortSignal,
): Promise<void> {
  const submitter = new Submitter({
    ...workspace,
    runId: randomUUID(),
    limit: workspace.settings.max_docs_per_run,
    remote: true,
    publish: (messages) => bus.publish(messages),
    patiently: (work) => patience.run(work, signal),
  });
  return watch({
    ...workspace,
    inputs: inputsOf(inputs, workspace.settings),
    bus,
    source,
    submitter,
    pruner: prunerFor(inputs, workspace),
    patience,
    signal,
  });
}
