import type { Block } from '@pagelake/document';
import type { OcrEngine, PageRequest, Reading, TextLayer } from '../engine.ts';
import { hiddenTextOf, withLayerBoxes, withLinks, withStrikes } from './carry-over.ts';
import { faultOf } from './check.ts';

/**
 * Sends a page that comes with its text layer straight to Claude, and checks the reply against that layer. No local
 * engine reads such a page better, so without Claude it stays as it is. Other pages go to `scans`.
 */
export function withHardPages(scans: OcrEngine, claude?: OcrEngine): OcrEngine {
  async function read({ textLayer, ...page }: PageRequest): Promise<Reading> {
    if (!textLayer) return scans.read(page);
    if (!claude) return keptTextLayer(textLayer.blocks, 'the engine is not Claude');
    const reading = await claude.read(page);
    const outcome = accepted(reading, textLayer);
    if (typeof outcome !== 'string') return { ...reading, body: { blocks: outcome, text: null } };
    const { model, input_tokens = null, output_tokens = null, cost_usd = null, reused = false } = reading;
    return { ...keptTextLayer(textLayer.blocks, outcome), model, input_tokens, output_tokens, cost_usd, reused };
  }

  return { read, describe: () => scans.describe(), close: () => scans.close() };
}

/** The page is as whole as with `--ocr auto`, so it is a success. */
export function keptTextLayer(blocks: Block[], why: string): Reading {
  return { status: 'success', method: 'text_layer', body: { blocks, text: null }, note: `text layer kept: ${why}` };
}

/** The blocks to store, or why the reply is turned down. */
function accepted({ status, error, body }: Reading, layer: TextLayer): Block[] | string {
  if (status !== 'success' || !body) return error ?? 'Claude gave no reply';
  const fault = faultOf(body.blocks, layer);
  if (fault) return fault;
  const struck = withStrikes(body.blocks, layer.blocks);
  if (!struck) return "struck text could not be marked in Claude's reply";
  const linked = withLinks(struck, layer.blocks);
  return linked
    ? [...withLayerBoxes(linked, layer.blocks), ...hiddenTextOf(layer.blocks)]
    : "a link could not be placed in Claude's reply";
}
