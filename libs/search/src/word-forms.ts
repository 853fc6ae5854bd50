import { stem } from 'porter2';

const ENDINGS = `e y s es ed ing ings ies ied ier iest er ers ly ely ily edly ingly al als ally ial ity ities ive ives
  ively ivity ion ions ional ation ations ational ate ates ated ating ator ators ative ize izes ized izing izer ization
  izations ment ments ement ements ness iness ful fully fulness ous ously ance ances ence ences ancy ency encies ant
  ants ent ents ently able ably ability ible ibility ic ics ical ically ism le les led ling ility ilities`.split(/\s+/);

/**
 * The English words that have the same Porter2 stem as this one, itself included. No index holds the stems of the
 * lake's words, so the query is expanded instead. Forms that are not real words do no harm.
 */
export function formsOf(word: string): string[] {
  if (!/^[a-z]{3,}$/.test(word)) return [word];
  const root = stem(word);
  // The stem may have gained a letter (studi, hope) or lost a doubled one (run).
  const bases = [root, root.replace(/[ei]$|(?<=b)l$/, ''), root + root.at(-1)];
  const forms = bases.flatMap((base) => ['', ...ENDINGS].map((ending) => base + ending));
  return [...new Set([word, ...forms.filter((form) => stem(form) === root)])];
}
