import { basename } from 'node:path/posix';
import { typeOf } from './formats.ts';

/** What systems and editors leave in folders for their own use. Nobody misses these. */
const LITTER = /^(?:\.|~\$|thumbs\.db$|desktop\.ini$)/i;
/** Longer endings are dates and serial numbers, of which a folder can hold millions. */
const TYPE = /^(?=.*[a-z])[a-z\d]{1,6}$/;

/** Counts the files that a scan saw and did not yield, by type. A file without a type counts under `''`. */
export class PassedOver {
  readonly counts = new Map<string, number>();

  readonly add = (path: string): void => {
    if (LITTER.test(basename(path))) return;
    const ending = typeOf(path);
    const type = TYPE.test(ending) ? ending : '';
    this.counts.set(type, (this.counts.get(type) ?? 0) + 1);
  };
}
