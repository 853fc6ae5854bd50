/**
 * Takes a page's geometry and gives its words in frames: upright, running left to right, with steady baselines.
 * Text that stays sideways has frames of its own, whose blocks `asSideways` tells apart at the end.
 */
export { steadied } from './deskew.ts';
export { framesOf } from './frames.ts';
export { adoptSideways, asSideways } from './sideways.ts';
