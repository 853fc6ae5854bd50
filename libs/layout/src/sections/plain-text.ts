import { type Block, has, withoutEmphasis } from '@pagelake/document';

export const plainText = (block: Block): string => (has(block, 'markdown') ? withoutEmphasis(block.text) : block.text);
