export { formatOfType, type Format } from './formats.ts';
export { fileSource, folderSource, localFile, type WalkOptions } from './local.ts';
export type * from './source.ts';
export { storeSource } from './stored.ts';
export { planGlob, wantedBy } from './wanted.ts';
export { onDisk } from './raw-names.ts';
