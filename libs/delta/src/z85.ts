// Z85, the Base85 of deletion vectors: five characters for four bytes.
const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';

/** The length must be a multiple of four. */
export function encodeZ85(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const word = bytes.readUInt32BE(at);
    for (let place = 4; place >= 0; place--) text += DIGITS[Math.floor(word / 85 ** place) % 85];
  }
  return text;
}

export function decodeZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(text.length / 5) * 4);
  for (let block = 0; block * 5 < text.length; block++) {
    const digits = [0, 1, 2, 3, 4].map((place) => DIGITS.indexOf(text[block * 5 + place] ?? ' '));
    const word = digits.reduce((sum, digit) => sum * 85 + digit);
    if (digits.includes(-1) || word >= 2 ** 32) throw new Error('a deletion vector is not in Z85');
    bytes.writeUInt32BE(word, block * 4);
  }
  return bytes;
}
