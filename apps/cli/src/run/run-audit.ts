import { withoutCredentials } from '@pagelake/config';
import { audit, type AuditEntry } from '../audit.ts';
import type { Session } from './session.ts';
import type { Summary } from './summary.ts';

/** A shell's glob can give thousands. The files themselves are all recorded. */
const INPUTS_AUDITED = 100;

/** A run's entry in the audit log. A long run records its earlier files as it goes, in further entries. */
export class RunAudit {
  readonly #session: Pick<Session, 'workspace' | 'ledger' | 'id'>;
  readonly #inputs: string[];
  /** The files of parts that could not be written. The run's own entry takes them. */
  readonly #unwritten: string[][] = [];
  #parts: Promise<unknown> = Promise.resolve();

  constructor(session: Pick<Session, 'workspace' | 'ledger' | 'id'>, inputs: string[]) {
    this.#session = session;
    this.#inputs = inputs.slice(0, INPUTS_AUDITED).map(withoutCredentials);
    let part = 0;
    session.ledger.results.onRetire = (fileIds): void => {
      const entry = { fileIds, part: ++part };
      this.#parts = this.#parts.then(() => this.#write(entry)).catch(() => this.#unwritten.push(fileIds));
    };
  }

  async record(files?: Summary['files']): Promise<void> {
    const { results, open } = this.#session.ledger;
    const fileIds = [...results.recentIds, ...open.keys()];
    await this.#parts;
    await this.#write({ fileIds: fileIds.concat(this.#unwritten.flat()) }, files);
  }

  #write({ fileIds, part }: Pick<AuditEntry, 'fileIds' | 'part'>, files?: Summary['files']): Promise<void> {
    const { workspace, id } = this.#session;
    const mode = workspace.settings.processing_mode;
    const details = { mode, inputs: this.#inputs, part, ...files };
    return audit(workspace.lake, {
      action: mode === 'incremental' ? 'run' : 'reprocess',
      details,
      fileIds,
      runId: id,
      part,
    });
  }
}
