// Fetches the slowest of the tests' tools side by side. The tests would fetch them too, but one after another.
import { fetchDeltaRs } from './peers/delta-rs.ts';
import { fetchCompose, fetchHelm, fetchKubernetesValidate } from './peers/deploy-tools.ts';
import { fetchEmbeddingModel } from './peers/embedding-model.ts';
import { fetchKafka } from './peers/kafka.ts';
import { fetchPaddleModels } from './peers/paddle-models.ts';
import { fetchPrometheus } from './peers/prometheus.ts';

// A failure is left for the suite that needs the tool, which reports it.
await Promise.allSettled([
  fetchHelm(),
  fetchKafka(),
  fetchDeltaRs(),
  fetchCompose(),
  fetchKubernetesValidate(),
  fetchPrometheus(),
  fetchPaddleModels(),
  fetchEmbeddingModel(),
]);
