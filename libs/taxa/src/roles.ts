/**
 * What a unit can be. A `name` opens a treatment, a `synonym` opens a further entry below it, and `citation` is the
 * rest of either. An `aside` interrupts the text without ending it: a caption, a table or a running header.
 */
export const ROLES = ['other', 'name', 'synonym', 'citation', 'description', 'aside', 'reference', 'key'] as const;

export type Role = (typeof ROLES)[number];

/** The probability of each role, in the order of `ROLES`. */
export type Odds = Float32Array;

export function chanceOf(odds: Odds, ...roles: Role[]): number {
  return roles.reduce((sum, role) => sum + odds[ROLES.indexOf(role)]!, 0);
}

/** How probable a unit is as a name, whether it opens a treatment or stands below another name. */
export function chanceAsName(odds: Odds): number {
  return chanceOf(odds, 'name', 'synonym');
}
