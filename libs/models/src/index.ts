export { checksumOf, type Checksum } from './checksum.ts';
export { modelFolder, modelPath, type ModelFile } from './location.ts';
export { ONNX_RUNTIME, prepareOnnxRuntime } from './onnx-runtime.ts';
export { pullModel, type PullOptions } from './pull.ts';
