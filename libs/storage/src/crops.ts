import { fileFolder } from './holdings.ts';

/** The folder of the blob store that holds the crops of figures, each in the folder of its file. */
export const CROPS = 'v1/figures';

/** The key of a crop, given its name or its whole `image_uri`, which may be of a lake that has since moved. */
export function cropKey(fileId: string, nameOrUri: string): string {
  return fileFolder(CROPS, fileId) + nameOrUri.split(/[/\\]/).at(-1)!;
}
