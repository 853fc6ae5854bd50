import { locationsOf } from '@pagelake/config';
import type { Lake } from '@pagelake/lake';
import type { StageResources } from '@pagelake/stage';
import { openStore, type Store } from '@pagelake/storage';
import type { Tombstones } from './tombstones.ts';

/** Everywhere that a file leaves something, apart from the bus. */
export interface Places extends StageResources {
  lake: Lake;
  tombstones: Tombstones;
}

export function storeOf({ settings }: Places, name: 'cache' | 'trimmed'): Promise<Store> {
  return openStore(locationsOf(settings)[name], settings);
}
