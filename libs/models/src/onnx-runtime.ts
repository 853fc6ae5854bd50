/** The optional peer that runs the models. The version is the one that @huggingface/transformers asks for. */
export const ONNX_RUNTIME = {
  name: 'onnxruntime-node',
  /** Its install script only downloads CUDA libraries, which pagelake does not use. */
  install: 'npm install --ignore-scripts --save-exact onnxruntime-node@1.30.0',
};

/** Call it on the main thread before ONNX Runtime loads, which would otherwise send usage data to its makers. */
export function prepareOnnxRuntime(): void {
  process.env.ORT_DISABLE_TELEMETRY ??= '1';
}
