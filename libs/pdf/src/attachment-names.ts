/** File systems allow 255 bytes, and an export adds an ending of its own. */
const LONGEST_NAME_BYTES = 180;
const DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)$/i;

/** Gives each attachment a name that is one harmless part of a path, and differs from the others in any letter case. */
export function withSafeNames<T extends { name: string }>(attachments: readonly T[]): T[] {
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return attachments.map((attachment) => {
    const [stem, ending] = partsOf(attachment.name);
    const plain = (stem + ending).toLowerCase();
    let name = stem + ending;
    while (taken.has(name.toLowerCase())) {
      copies.set(plain, (copies.get(plain) ?? 1) + 1);
      name = `${stem} (${copies.get(plain)})${ending}`;
    }
    taken.add(name.toLowerCase());
    return { ...attachment, name };
  });
}

function partsOf(given: string): [stem: string, ending: string] {
  const name = given
    .toWellFormed()
    .normalize('NFC')
    .split(/[\\/]/)
    .at(-1)!
    .replace(/[\p{Cc}\p{Cf}]/gu, '')
    .replace(/[<>:"|?*]/g, '_')
    .trim();
  const ending = /\.[a-z\d]{1,8}$/i.exec(name)?.[0] ?? '';
  const cut = Buffer.from(name.slice(0, name.length - ending.length)).toString('utf8', 0, LONGEST_NAME_BYTES);
  const stem = cut.replace(/^[. ]+|[. \ufffd]+$/g, '') || 'attachment';
  return [DEVICE.test(stem) ? `_${stem}` : stem, ending];
}
