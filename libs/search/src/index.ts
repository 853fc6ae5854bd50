export { excerptOf } from './excerpt.ts';
export { KINDS, type Filters, type Hit } from './passages.ts';
export { MOST_HITS, Searcher, type Match, type SearchRequest, type SearchResult } from './searcher.ts';
export { matchesIn } from './terms.ts';
