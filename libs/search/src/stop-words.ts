const ENGLISH = `a about an and any are as at be been being but by can could did do does for from had has have he her
  his how i if in into is it its me my of on or our s she should so t than that the their them then there these they
  this those to was we were what when where which while who whom whose why will with would you your`;

const CHINESE_AND_THAI = '的 了 是 在 和 吗 呢 什么 怎么 如何 哪 何 ที่ และ ของ ใน เป็น คือ อะไร';

const STOP_WORDS = new Set(`${ENGLISH} ${CHINESE_AND_THAI}`.split(/\s+/));

/** Japanese writes its particles and endings as one or two hiragana. */
const PARTICLE = /^\p{sc=Hiragana}{1,2}$/u;

/**
 * Whether a word says nothing of a query's subject. An abbreviation such as WHO or IT does. In other languages the
 * commonest words stay in the query, and count for little because most passages have them.
 */
export function isStopWord(word: string): boolean {
  return PARTICLE.test(word) || (STOP_WORDS.has(word.toLowerCase()) && !/^[A-Z]{2,}$/.test(word));
}
