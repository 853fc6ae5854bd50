export { excerptOf } from './excerpt.ts';
export { pageRange } from './page-range.ts';
export { conditionOf, KINDS, lastPageIn, namedFiles, rowsOf, type Filters, type Hit } from './passages.ts';
export { MOST_HITS, Searcher, type Match, type SearchRequest, type SearchResult } from './searcher.ts';
export { matchesIn } from './terms.ts';
