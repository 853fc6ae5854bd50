/** Reading order. Takes a page's passages and the boxes of its pictures, and gives the passages in the order they are read. */
export { inReadingOrder } from './order.ts';
