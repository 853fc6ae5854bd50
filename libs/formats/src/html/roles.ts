import { descendants, textOf, type Element } from '../tree.ts';

const setOf = (names: string): Set<string> => new Set(names.split(' '));

const UNREAD = setOf(
  'head title script style noscript template nav svg canvas iframe object audio video select datalist button dialog rt rp annotation annotation-xml xml',
);
const UNREAD_ROLES = setOf('navigation menu menubar search toolbar dialog alertdialog doc-backlink');
/** Text for screen readers, and the links that site generators put beside headings and notes. */
const UNREAD_CLASS =
  /(?:^|\s)(?:sr-only|visually-hidden|screen-reader-text|skip-link|headerlink|mw-editsection|mw-cite-backlink|footnote-back(?:ref)?)(?:\s|$)/;
const HIDING_STYLE = /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*hidden)/i;
const NAVIGATION_NAME =
  /(?:^|[\s_-])(?:nav|navbar|navbox|navigation|menu|breadcrumbs?|sidebar|pagination)(?:[\s_-]|$)/i;
/** A name alone proves little, since a restaurant has a menu too. Most of the text must be links. */
const LEAST_LINKED_SHARE = 0.6;
/** As Pandoc, Markdown tools, Wikipedia, Word and LibreOffice mark them. */
const NOTES_CLASS = /(?:^|\s)(?:footnotes?|references|MsoFootnoteText|MsoEndnoteText|sdfootnote|sdendnote)(?:\s|$)/;

/** The elements that start a new line. */
export const BLOCKS = setOf(
  'address article aside blockquote body caption center dd details div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu ol p pre section summary table tbody td tfoot th thead tr ul',
);

/** Scripts, navigation, controls and whatever the page hides. */
export function isUnread(element: Element): boolean {
  const { role = '', class: classes = '', id = '', style = '', hidden } = element.attributes;
  // Headings that fold their section away hold a button.
  if (element.name === 'button' && 'aria-expanded' in element.attributes) return false;
  if (UNREAD.has(element.name) || UNREAD_ROLES.has(role) || UNREAD_CLASS.test(classes)) return true;
  // Some pages stay hidden until a script shows them.
  if (element.name === 'body' || element.name === 'html') return false;
  if ((hidden !== undefined && hidden !== 'until-found') || HIDING_STYLE.test(style)) return true;
  if (!BLOCKS.has(element.name) || !NAVIGATION_NAME.test(`${classes} ${id}`)) return false;
  const lettersOf = (part: Element): number => textOf(part).replace(/\s+/g, '').length;
  const linked = descendants(element, 'a').reduce((sum, link) => sum + lettersOf(link), 0);
  return linked > lettersOf(element) * LEAST_LINKED_SHARE && descendants(element, isMain).length === 0;
}

export const isMain = ({ name, attributes }: Element): boolean => name === 'main' || attributes.role === 'main';

export function holdsNotes({ attributes: { role = '', class: classes = '' } }: Element): boolean {
  return /^doc-(?:footnote|endnotes?)$/.test(role) || NOTES_CLASS.test(classes);
}

export function headingLevelOf({ name, attributes }: Element): number | undefined {
  if (/^h[1-6]$/.test(name)) return Number(name[1]);
  if (attributes.role === 'heading') return Number(/^[1-9]$/.exec(attributes['aria-level'] ?? '')?.[0] ?? 2);
  return attributes.class === 'MsoTitle' ? 1 : undefined;
}

export function isStruck({ name, attributes: { style = '', class: classes } }: Element): boolean {
  return name === 'del' || name === 's' || name === 'strike' || classes === 'msoDel' || style.includes('line-through');
}
