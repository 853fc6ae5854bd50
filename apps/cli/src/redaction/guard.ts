import { shapingOf } from '@pagelake/config';
import { codeOf, messageOf, PagelakeError, type ErrorKind } from '@pagelake/errors';
import type { StageName } from '@pagelake/events';
import { redactionsOf, unmet, type Redaction } from '@pagelake/processors';
import type { Stage } from '@pagelake/stage';
import { audit } from '../audit.ts';
import type { Workspace } from '../workspace.ts';
import { recallRedaction, redactionOfLastRun, rememberRedaction, type Remembered } from './memory.ts';
import { redactProfiles } from './stored-rows.ts';

/** The stages that put a document's text into rows. */
const REDACTING_STAGES: readonly StageName[] = ['profiler', 'section-parser'];
/** How soon a running stage notices that another process has added a redactor. */
const RECHECK_MS = 5000;
const NOTHING: Remembered = { required: [], since: 0, profiles_redacted: true };

/** Keeps a process that lacks the lake's redactors from writing to it. */
export class RedactionGuard {
  readonly #workspace: Workspace;
  readonly #stages: readonly StageName[];
  /** Undefined until the process is admitted, and where the check does not apply. */
  #own: Redaction[] | undefined;
  #check = { at: 0, passed: Promise.resolve() };

  constructor(workspace: Workspace, stages: readonly StageName[]) {
    this.#workspace = workspace;
    this.#stages = stages;
  }

  /** Throws a `usage` error if a redactor is missing. Otherwise the lake requires this process's from now on. */
  async admit(): Promise<void> {
    if (this.#own || !REDACTING_STAGES.some((stage) => this.#stages.includes(stage))) return;
    const { settings, lake } = this.#workspace;
    const own = await this.#ownRedactions();
    if (!own) return;
    const stored = await recallRedaction(settings);
    // A lone service may have no access to the tables.
    const before =
      stored ?? (this.#stages.includes('delta-sink') ? await redactionOfLastRun(lake, settings) : undefined);
    const { required, ...rest } = before ?? NOTHING;

    const lifted = settings.allow_unredacted ? unmet(required, own) : [];
    if (lifted.length > 0) await audit(lake, { action: 'unredact', details: { lifted }, fileIds: [] });
    const kept = required.filter((need) => !lifted.includes(need));
    this.#refuseWithout(kept, own, 'usage');
    const added = unmet(own, kept);
    const { process_df } = shapingOf(settings);
    const after: Remembered =
      added.length > 0
        ? { required: [...kept, ...added], since: Date.now(), process_df, profiles_redacted: false }
        : { ...rest, required: kept };
    if (added.length + lifted.length > 0 || (before && !stored)) await rememberRedaction(settings, after);
    if (!after.profiles_redacted && own.length > 0) await this.#redactProfiles();
    this.#own = own;
    this.#check.at = Date.now();
  }

  /** Makes a stage pause when the lake comes to require a redactor that this process lacks. */
  around(stage: Stage): Stage {
    if (!REDACTING_STAGES.includes(stage.name)) return stage;
    return { ...stage, handle: (message, context) => this.#recheck().then(() => stage.handle(message, context)) };
  }

  #recheck(): Promise<void> {
    const own = this.#own;
    if (own && Date.now() - this.#check.at > RECHECK_MS) {
      const passed = recallRedaction(this.#workspace.settings).then((remembered) =>
        this.#refuseWithout(remembered?.required ?? [], own, 'halt'),
      );
      this.#check = { at: Date.now(), passed };
    }
    return this.#check.passed;
  }

  async #ownRedactions(): Promise<Redaction[] | undefined> {
    try {
      return await redactionsOf(this.#workspace.settings);
    } catch (error) {
      // A profiler that cannot load the processors stores no producer, which is safe.
      if (codeOf(error) === 'bad_processor' && !this.#stages.includes('section-parser')) return undefined;
      throw error;
    }
  }

  #refuseWithout(required: Redaction[], own: Redaction[], kind: ErrorKind): void {
    // Phase 2 is section-parser's alone.
    const needed = required.filter(({ phase }) => phase === 1 || this.#stages.includes('section-parser'));
    const missing = Map.groupBy(unmet(needed, own), (need) => `${need.class} in phase ${need.phase}`);
    if (missing.size === 0) return;
    const named = [...missing].map(([name, needs]) => `${name} (${needs.map(({ what }) => what).join(', ')})`);
    const cause = `This lake is redacted by ${named.join(' and ')}, which these settings lack.`;
    const next = 'Use the --config file that includes it. To write without it from now on, add --allow-unredacted.';
    throw new PagelakeError(kind, 'redactors_missing', `${cause} ${next}`);
  }

  async #redactProfiles(): Promise<void> {
    const { settings, log } = this.#workspace;
    try {
      await redactProfiles(this.#workspace);
    } catch (error) {
      return log.warn(`pdf_profile.producer is not redacted yet, and the next start tries again: ${messageOf(error)}`);
    }
    const latest = await recallRedaction(settings);
    if (latest) await rememberRedaction(settings, { ...latest, profiles_redacted: true });
  }
}
