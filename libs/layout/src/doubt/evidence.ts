import type { Box, PageGeometry } from '@pagelake/document';

export interface Evidence extends PageGeometry {
  /** Filled shapes that could be letters. */
  outlines?: Box[];
}
