import { readFile } from 'node:fs/promises';
import { InferenceSession, Tensor } from 'onnxruntime-node';
import { charactersIn } from './alphabet.ts';
import type { Effort } from './models.ts';

export interface NetworkSetup {
  /** Paths of the model's files. */
  detector: string;
  recogniser: string;
  description: string;
  threads: number;
  effort: Effort;
}

/** Takes a batch of grey images, each as three equal planes, and gives the network's one output. */
export type Network = (planes: Float32Array, shape: [number, 3, number, number]) => Promise<Float32Array>;

export interface Networks {
  detect: Network;
  recognise: Network;
  /** What each of the recogniser's outputs stands for. The first is "no new character", and the last a space. */
  alphabet: string[];
  effort: Effort;
}

export async function loadNetworks({
  detector,
  recogniser,
  description,
  threads,
  effort,
}: NetworkSetup): Promise<Networks> {
  const open = (path: string): Promise<InferenceSession> =>
    InferenceSession.create(path, {
      intraOpNumThreads: threads,
      interOpNumThreads: 1,
      // Every input has another size, so a memory plan would never be used twice.
      enableMemPattern: false,
      enableCpuMemArena: effort.keepsMemory,
      logSeverityLevel: 3,
      // Pages run side by side, and a spinning thread would take a core from another.
      extra: { session: { intra_op: { allow_spinning: '0' } } },
    });
  const [detection, recognition] = [await open(detector), await open(recogniser)];
  const alphabet = ['', ...(await charactersIn(await readFile(description, 'utf8'))), ' '];
  const [output] = recognition.outputMetadata;
  const classes = output?.isTensor ? output.shape.at(-1) : undefined;
  if (classes !== alphabet.length) throw new Error(`${description} does not list the characters of ${recogniser}`);
  return { detect: networkOf(detection), recognise: networkOf(recognition), alphabet, effort };
}

/** Frees a network's input or output now. Left to V8, these large buffers cause a full garbage collection every few lines. */
export function free(...buffers: Float32Array[]): void {
  for (const { buffer } of buffers) (buffer as ArrayBuffer).transfer(0);
}

function networkOf(session: InferenceSession): Network {
  return async (planes, shape) => {
    const outputs = await session.run({ [session.inputNames[0]!]: new Tensor('float32', planes, shape) });
    return outputs[session.outputNames[0]!]!.data as Float32Array;
  };
}
