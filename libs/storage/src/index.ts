export { blobKey, Blobs, sha256, type BlobKind } from './blobs.ts';
export { FolderStore } from './folder-store.ts';
export { openStore } from './open-store.ts';
export type { ByteRange, Store, StoredObject } from './store.ts';
export { confinedKey } from './confined-key.ts';
export { abandonedDrafts } from './drafts.ts';
export { fileFolder, hold, isHeld, HOLDINGS, holdingsIn } from './holdings.ts';
export { cropKey, CROPS } from './crops.ts';
export { DigestMap } from './digest-map.ts';
