import type { Settings } from '@pagelake/config';
import { PagelakeError } from '@pagelake/errors';

/** Throws for an attachment that lies too deep. `nesting` has the number of attachments of each file above it. */
export function checkDepth(nesting: readonly number[], { max_attachment_depth: limit }: Settings): void {
  if (nesting.length <= limit) return;
  const message = `The attachment is nested ${nesting.length} deep, more than the limit of ${limit}. If you trust the file, raise max_attachment_depth.`;
  throw new PagelakeError('input', 'nesting_limit', message);
}

/** The nesting of a file's attachments. No stage sees a whole family, so the product of its levels is what is limited. */
export function nestingBelow(above: readonly number[], count: number, { max_attachments: limit }: Settings): number[] {
  const nesting = [...above, count];
  if (nesting.reduce((product, level) => product * level) <= limit) return nesting;
  const message = `The file has ${nesting.join(' × ')} attachments, more than the limit of ${limit}. If you trust the file, raise max_attachments.`;
  throw new PagelakeError('input', 'attachment_limit', message);
}
