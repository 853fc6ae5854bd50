/** The words that publishers print around an article's title. */

const ARTICLE_TYPE =
  /^(?:open|access|free|original|research|review|regular|full|length|short|brief|rapid|mini|systematic|invited|special|issue|feature[ds]?|technical|clinical|case|study|studies|protocol|data|method(?:s|ology)?|articles?|papers?|reports?|notes?|letters?|communications?|contributions?|investigations?|editorial|commentary|perspectives?|opinion|preprint|revised|updated?|accepted|author|manuscript|peer|reviewed|crossmark|checkforupdates)+$/;
const JOURNAL =
  /^(?:the )?(?:\p{L}+ ){0,2}(?:journal|annals|archives|proceedings|transactions|bulletin) (?:of|on|for) |^(?:frontiers in|acta) |^(?:\p{L}+ ){1,4}(?:journal|letters)$/iu;
const RECORD =
  /^(?:article (?:info|history)|a ?r ?t ?i ?c ?l ?e +i ?n ?f ?o|(?:received|accepted|published|submitted|revised)\b[ :a-z]{0,20}(?:\d|\p{Lu}\p{Ll}+ \d)|available online|(?:academic |handling |external |guest |associate |reviewing )?editors?\b ?[:\p{Lu}]|(?:edited|reviewed|communicated) by|citation:|(?:how to|to) cite|cite (?:this|as)|copyright|©|\W?(?:for )?correspond|funding:|competing interests?:|doi\b|subjects?(?: areas?| terms)?:|jel |msc\b|pacs\b|(?:\d{4} )?mathematics subject|ccs concepts|acm reference|abbreviations|this (?:is an open|article is|work is licensed))/iu;
/** No label or journal's name has more characters than this. */
const LONGEST_LABEL = 80;

/** "Research article", "OPEN ACCESS" and their like, however their letters are spaced. */
export function isArticleType(text: string): boolean {
  return (
    text.length < LONGEST_LABEL && !/\d/.test(text) && ARTICLE_TYPE.test(text.toLowerCase().replace(/\P{L}/gu, ''))
  );
}

export function isJournalName(text: string): boolean {
  return text.length < LONGEST_LABEL && JOURNAL.test(text);
}

/** What opens with the label of an article's dates, editors, licence or classification. */
export function isPublicationRecord(text: string): boolean {
  return RECORD.test(text);
}

/** A title without the note marks and the version that some journals print after it. */
export function bareTitle(text: string): string {
  return text
    .replace(/[[(](?:v|version )\d+;.*/s, '')
    .trimEnd()
    .replace(/(?<![*∗†‡☆⋆])[*∗†‡☆⋆]+$/, '')
    .trimEnd();
}

export const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
