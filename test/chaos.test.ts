import { afterAll, describe, expect, it } from 'vitest';
import { startKafka } from '../tools/peers/kafka.ts';
import { chaosOnKafka } from './chaos/on-kafka.ts';
import { chaosOnLocalLog } from './chaos/on-local-log.ts';
import { needs } from './support/needs.ts';
import { scratch } from './support/scratch.ts';

const kafka = await needs('chaos on Kafka', startKafka);
afterAll(() => kafka?.stop());

describe('the tables equal those of a calm run', { timeout: 900_000 }, () => {
  it.skipIf(!kafka)(
    'after each service is killed and frozen, files are spoiled and forgotten, and the broker restarts',
    async () => {
      const report = await chaosOnKafka(kafka!, { seed: 7, faults: 17, folder: scratch() });
      expect(report).toMatchObject({ problems: [], kills: 6, freezes: 6, spoiled: 2, forgotten: 2, brokerRestarts: 1 });
      expect(report).toMatchObject({ added: 2, removed: 1 });
      expect(report.evictions).toBeGreaterThan(0);
      expect(report.pages).toBeGreaterThan(50);
    },
  );

  it('after a local run is killed again and again', async () => {
    const report = await chaosOnLocalLog({ seed: 7, faults: 5, folder: scratch() });
    expect(report).toMatchObject({ problems: [], kills: 5, setAside: 0 });
    expect(report.pages).toBeGreaterThan(50);
  });
});
