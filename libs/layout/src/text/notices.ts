/** Wording that belongs to a publisher's or a library's stamp wherever it stands. */
const STAMP =
  /©|\bcopyright (?:\(c\) )?\d{4}|all rights reserved|downloaded (?:from|by|on|at)|this content downloaded|licensed use limited|all use subject to|^arXiv:\d|\b(?:bio|med)Rxiv preprint|^preprint\b|under review as a|published as a (?:conference|workshop)|^digitized by|^scanned (?:by|with)\b/i;
/** Wording of an imprint, which body text may have too. */
const IMPRINT =
  /\bdoi\b|\bis[sb]n\b|\bvol(?:\.|ume) ?\d|\d+ ?\(\d{4}\),? \d+|\(\d{4}\),? \d+ ?[:(]|\b\d+ ?[:,] \d+ ?[-–] ?\d+|^(?:https?:\/\/|www\.)\S+$|\bconfidential\b|\bregistered (?:office|in|charity)|\bprinted in\b|creative ?commons/i;

/** The label of a number, a date or a sum that belongs to one business document. */
const FIELD =
  /\b(?:(?:invoice|order|receipt|account|customer|client|policy|claim|statement|ticket|booking|delivery|rechnungs?|facture|factura)[ -]?(?:number|no\b|nr\b|nummer|n[°º]|id\b|date|datum|#)?|(?:total|balance|amount)(?: due)?|due date)[ .:#\p{Sc}]*[A-Z/-]{0,5}\d/iu;

export function isField(text: string): boolean {
  return FIELD.test(text);
}

export function isStamp(text: string): boolean {
  return STAMP.test(text);
}

export function isImprint(text: string): boolean {
  return IMPRINT.test(text);
}

export function isMasthead(text: string): boolean {
  return /^(?:journal ?home ?page ?:|contents lists available at|available online at)/i.test(text);
}
