const NAMED: Record<number, string> = {
  866: 'ibm866',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  1200: 'utf-16le',
  10000: 'macintosh',
  20866: 'koi8-r',
  21866: 'koi8-u',
  50220: 'iso-2022-jp',
  50221: 'iso-2022-jp',
  51932: 'euc-jp',
  51949: 'euc-kr',
  54936: 'gb18030',
  65001: 'utf-8',
};
/** Windows numbers the parts of ISO 8859 from here. */
const ISO_8859 = 28_590;

/** The label of a Windows code page. One that is not known is taken for Windows-1252. */
export function labelOf(codePage = 0): string {
  const label = NAMED[codePage] ?? (codePage > ISO_8859 ? `iso-8859-${codePage - ISO_8859}` : `windows-${codePage}`);
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return 'windows-1252';
  }
}

export const decodeIn = (bytes: Uint8Array, codePage?: number): string =>
  new TextDecoder(labelOf(codePage)).decode(bytes);
