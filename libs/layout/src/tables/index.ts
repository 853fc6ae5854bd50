/**
 * Tables. Takes a page's lines and its style, and gives the tables as passages, with the lines that are left.
 * Ruled tables are those that the file declares, by a grid or by tags. Unruled ones are found by how their rows line up,
 * or by the rules between and around their rows. `across-pages.ts` joins the parts of a table over a whole document.
 */
export { takeRuledTables } from './ruled.ts';
export { takeUnruledTables } from './unruled.ts';
export { withGrid } from './table.ts';
export { plotsOf } from './charts.ts';
