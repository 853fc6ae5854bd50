import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';
import { isAskedFor } from '@pagelake/sources/formats';
import { withSafeNames } from './attachment-names.ts';
import type { OpenFile } from './open-file.ts';
import type { Attachment } from './reader.ts';
import type { ReaderSettings } from './settings.ts';

/** The attachments that are documents: all of a portfolio or an e-mail, and those of another PDF that are asked for. */
export async function readAttachments(
  file: OpenFile,
  formats: Settings['formats'],
  { max_inflated_mb: limit }: ReaderSettings,
): Promise<Attachment[]> {
  // Named before they are chosen, so that a name does not depend on the flags.
  const all = withSafeNames((await (await file.document()).attached?.()) ?? []);
  const asked = all.filter(({ name }) => isAskedFor(name, formats));
  const takesAll = asked.length === all.length || file.format !== 'pdf' || (await file.isPortfolio());
  let total = 0;
  const admit = (size: number): void => {
    if ((total += size) <= limit * 2 ** 20) return;
    const message = `The attachments unpack to more than ${limit} MB. If you trust the file, raise max_inflated_mb.`;
    throw new PagelakeError('input', 'inflation_limit', message);
  };
  const attachments: Attachment[] = [];
  for (const { name, read } of takesAll ? all : asked) attachments.push({ name, bytes: await read(admit) });
  return attachments;
}
