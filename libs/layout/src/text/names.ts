const PARTICLE = /^(?:van|von|der|den|de|del|della|di|da|dos|du|la|le|el|al|bin|ter|ten|y)$/;
const NAME_PART = /^(?:(?:\p{Lu}\.-?){1,4}|(?:\p{Lu}\.)*\p{Lu}[\p{L}'’]*(?:-\p{L}+)*)$/u;
/** Capitalised words that are not parts of people's names. */
const NOT_A_NAME =
  /\b(?:universi\w+|institut\w*|depart\w+|college|school|faculty|laborator\w+|labs?|cent(?:er|re)|hospital|academy|museum|society|research|sciences?|engineering|technology|division|group|company|corporation|inc|ltd|llc|gmbh|press|office|board|council|committee|association|foundation|report|review|edition|version|volume|chapter|section|article|paper|guide|manual|summary|overview|introduction|abstract|contents|statement|results?|annual|quarter\w*|street|road|avenue|usa|united|the|of|for|in|on|to|with|january|february|march|july|september|october|november|december)\b/i;
const DEGREE = /^(?:Ph\.?D|M\.?D|M\.?Sc?|B\.?Sc?|MPH|MBA|RN|Jr|Sr|(?:Senior |Student )?Member|Fellow|IEEE)\.?$/;
const MARKS =
  /(?<=[\p{L}.,]) ?[\d*∗†‡§¶⋆♠♣♦♢♡♥#¹²³⁴-⁹!?]+(?:,[\d*∗†‡§]+)*|(?<=\p{L}{2})['’”"°®]+[:.]?\d*(?=,|$| and )|[αβγδ]\b| [a-h](?=,|$| and | & )/gu;
/** Text with more characters is prose, and not worth splitting into names. */
const LONGEST_BYLINE = 900;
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

/** The people named in a by-line, or none if the text holds anything else. */
export function namesIn(text: string): string[] {
  if (text.length > LONGEST_BYLINE) return [];
  const parts = text
    .replace(/^(?:by|authors?:)\s+/i, '')
    .replace(/ et al\./, '')
    .replace(MARKS, ',')
    .split(/\s*(?:[,;·•&|]|\band\b|\bAND\b)\s*/)
    .map((part) => part.trim().replace(/^(?:Dr|Prof)\.? /, ''))
    .filter((part) => part.length > 1 && !DEGREE.test(part));
  return parts.every(isName) ? parts : [];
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
