import { MIXED_GENRES } from './mixed-genres.ts';
import { PLAIN_GENRES } from './plain-genres.ts';
import { Writer } from './prose.ts';
import type { Source } from './source.ts';

const GENRES = { ...PLAIN_GENRES, ...MIXED_GENRES };

export const GENRE_NAMES = Object.keys(GENRES);

export function writeSource(genre: string, seed: number): Source {
  return { genre, ...GENRES[genre]!(new Writer(seed)) };
}
