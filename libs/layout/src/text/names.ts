const PARTICLE = /^(?:van|von|der|den|de|des|do|das|zu|del|della|di|da|dos|du|la|le|el|al|bin|ter|ten|y)$/;
const NAME_PART = /^(?:(?:\p{Lu}\.-?){1,4}|(?:\p{Lu}\.)*\p{Lu}[\p{L}'’]*(?:-\p{L}+)*)$/u;
/** Capitalised words that are not parts of people's names. */
const NOT_A_NAME =
  /\b(?:universi\w+|institut\w*|depart\w+|college|school|faculty|laborator\w+|labs?|cent(?:er|re)|hospital|academy|museum|society|research|sciences?|engineering|technology|division|group|company|corp(?:oration)?|inc|ltd|llc|gmbh|press|office|board|council|committee|association|foundation|report|review|edition|version|volume|chapter|section|article|paper|guide|manual|summary|overview|introduction|abstract|contents|statement|results?|annual|quarter\w*|street|road|avenue|usa|united|the|of|for|in|on|to|with|january|february|march|july|september|october|november|december)\b/i;
const DEGREE =
  /^(?:Ph\.?D|D\.?Phil|Pharm\.?D|M\.?D|M\.?Sc?|B\.?Sc?|M\.?P\.?H|Sc\.?D|DrPH|MBA|MBBS|MA|BA|DVM|DDS|F?[FM]RC[A-Z]{1,2}|RN|Jr|Sr|I{2,3}|iD|ID|(?:(?:Life|Senior|Graduate|Student|Associate) )*(?:Member|Fellow)|IEEE)\.?$/;
const MARKS =
  /(?<=[\p{L}.,]) ?[\d*∗⁎✉†‡§¶‖☯¤⋆♠♣♦♢♡♥#¹²³⁴-⁹!?]+(?:,[\d*∗†‡§]+)*|(?<=\p{L}{2})['’”"°®]+[:.]?\d*(?=,|$| and )|[αβγδ]\b| [a-h](?=,|$| and | & | ?[*∗⁎†])/gu;
const COMPANY = /\b(?:corp(?:oration)?|inc|ltd|llc|gmbh)\b/i;
/** Text with more characters is prose, and not worth splitting into names. */
const LONGEST_BYLINE = 3000;
/** In a by-line of at least `names` names, this share is enough: the rest are groups, or names of unusual form. */
const LONG_BYLINE = { names: 3, share: 0.75 };
/** A name has a given name and a surname, and seldom more than two others. Particles do not count. */
const NAME_WORDS = { fewest: 2, most: 4 };

function isName(text: string): boolean {
  const parts = text.split(' ');
  const proper = parts.filter((part) => !PARTICLE.test(part));
  return (
    proper.length >= NAME_WORDS.fewest &&
    proper.length <= NAME_WORDS.most &&
    !NOT_A_NAME.test(text) &&
    proper.every((part) => NAME_PART.test(part))
  );
}

function partsOf(text: string): string[] {
  if (text.length > LONGEST_BYLINE) return [];
  return text
    .replace(/^(?:by|authors?:)\s+/i, '')
    .replace(/ et al\./, '')
    .replace(/(?<=\d) \d+(?=\p{Lu})/gu, '')
    .replace(MARKS, ',')
    .split(/\s*(?:[,;·•&|]|\band\b|\bAND\b)\s*/)
    .map((part) =>
      part.trim().replace(/^(?:(?:Dr|Prof)\.? )+|(?<=\p{Ll}) (?:M[DS]c?|Ph\.?D|ScD|MPH|MBBS|RN|iD)\.?$/gu, ''),
    )
    .filter((part) => part.length > 1 && !DEGREE.test(part));
}

/** The people named in a text, or none if it holds anything else. */
export function namesIn(text: string): string[] {
  const parts = partsOf(text);
  return parts.every(isName) ? parts : [];
}

/** The people named in a by-line, which may also name a group or run on into the first affiliation. */
export function authorsIn(text: string): string[] {
  if (!/^(?:by )?\p{Lu}/u.test(text)) return [];
  const own = text.replace(/,? (?:on behalf of|for the) .*$/, '');
  const parts = partsOf(own);
  if (parts.every(isName)) return parts;
  const end = parts.findIndex((part) => isAffiliation(part) || COMPANY.test(part));
  const before = end < 0 ? parts : parts.slice(0, end);
  const names = before.filter(isName);
  const isMarked = /\p{Ll} ?[\d*∗†]|\b\p{Lu}\. /u.test(own);
  if (end > 0) return isMarked && names.length === end ? names : [];
  return names.length >= LONG_BYLINE.names && names.length >= LONG_BYLINE.share * parts.length && isMarked ? names : [];
}

/** The people named before an e-mail address or an affiliation, where each author has a line or a block of their own. */
export function namesLeading(text: string): string[] {
  const [, own = '', rest = ''] = /^([^,@]{1,120}?)(, .+| \S+@.+)$/.exec(text) ?? [];
  const isPlaced = /^,? \S+@/.test(rest) || isAffiliation(rest.split(', ')[1] ?? '');
  return isPlaced && !isAffiliation(own) ? namesIn(own) : [];
}

export function isAffiliation(text: string): boolean {
  return /@|\b(?:universi|institut|department|college|school of|laborator|faculty|museum|hospital|academy|cent(?:er|re) for)/i.test(
    text,
  );
}

export function isDate(text: string): boolean {
  return /^(?:\d{1,2}(?:st|nd|rd|th|\.)? )?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? (?:\d{1,2}(?:st|nd|rd|th)?,? )?\d{4}$/i.test(
    text,
  );
}
