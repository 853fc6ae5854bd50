import { randomBytes } from 'node:crypto';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cached, freePort, run } from './cache.ts';
import { JVM_FLAGS, maven, requireJava, startJava, type JavaServer } from './java.ts';
import { secureListeners, type SecureKafka } from './kafka-security.ts';
import { fetchRegistry, startRegistry, type RegistryPeer } from './registry.ts';

export const KAFKA_VERSION = '4.4.0';

const POM = `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>pagelake</groupId><artifactId>kafka</artifactId><version>1</version><packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>${KAFKA_VERSION}</version></dependency>
    <dependency><groupId>org.slf4j</groupId><artifactId>slf4j-simple</artifactId><version>1.7.36</version></dependency>
  </dependencies>
</project>`;

const LOGGING = ['-Dorg.slf4j.simpleLogger.defaultLogLevel=warn', '-Dorg.slf4j.simpleLogger.log.kafka.server=info'];

export interface KafkaPeer {
  /** `host:port` of the listener without TLS or SASL. */
  brokers: string;
  registry: RegistryPeer;
  /** Set when started with `secure`. */
  secure?: SecureKafka;
  /** `--brokers` and `--schema-registry`, for the command line. */
  flags: string[];
  /** Ends the broker and keeps its data. */
  stopBroker(signal?: NodeJS.Signals): Promise<void>;
  startBroker(): Promise<void>;
  /** SIGSTOP freezes the broker, and SIGCONT thaws it. */
  signalBroker(signal: NodeJS.Signals): void;
  /** Starts a second broker, with the id 2. After it was stopped, it starts again with its data. */
  startSecondBroker(): Promise<JavaServer>;
  /** Ends broker and registry, and removes their data. */
  stop(): Promise<void>;
}

export interface KafkaOptions {
  port?: number;
  registryPort?: number;
  /** Adds listeners for TLS with client certificates, and for SASL over TLS. */
  secure?: boolean;
}

/** Fetches Kafka and the registry, and returns Kafka's class path. Throws when Java or Maven is missing. */
export async function fetchKafka(): Promise<string> {
  await requireJava();
  const folder = await cached('kafka', KAFKA_VERSION, async (into) => {
    await writeFile(join(into, 'pom.xml'), POM);
    await maven('copy-dependencies', into, { outputDirectory: 'libs', includeScope: 'runtime' });
  });
  await fetchRegistry();
  return join(folder, 'libs', '*');
}

/** One Apache Kafka broker in KRaft mode and a schema registry, on loopback, with their data in a temporary folder. */
export async function startKafka(options: KafkaOptions = {}): Promise<KafkaPeer> {
  const java = ['-cp', await fetchKafka(), ...LOGGING];
  const folder = await mkdtemp(join(tmpdir(), 'pagelake-kafka-'));
  const brokers = `127.0.0.1:${options.port ?? (await freePort())}`;
  const security = options.secure ? await secureListeners(folder) : undefined;
  const listeners = [`PLAINTEXT://${brokers}`, ...(security?.listeners ?? [])];
  const shared = propertiesOf(listeners, await freePort());
  const cluster = randomBytes(16).toString('base64url').replace(/^-/, 'A');
  const running = new Map<number, JavaServer>();

  /** Formats a broker's folder, and returns the way to start it. */
  async function prepare(id: number, own: object, formatFlags: string[] = []): Promise<() => Promise<JavaServer>> {
    const [config, log] = [join(folder, `server-${id}.properties`), join(folder, `kafka-${id}.log`)];
    const properties = { ...shared, ...own, 'node.id': id, 'log.dirs': join(folder, `data-${id}`) };
    await writeFile(
      config,
      Object.entries(properties).map((entry) => `${entry.join('=')}\n`),
    );
    const format = ['kafka.tools.StorageTool', 'format', '-t', cluster, '-c', config, ...formatFlags];
    await run('java', [...JVM_FLAGS, ...java, ...format]);
    const isUp = async (): Promise<boolean> => (await readFile(log, 'utf8')).includes('Kafka Server started');
    return async () => running.set(id, await startJava([...java, 'kafka.Kafka', config], log, isUp)).get(id)!;
  }

  const first = prepare(1, security?.properties ?? {}, security?.formatFlags);
  let second: typeof first | undefined;
  const startBroker = async (): Promise<void> => void (await (await first)());
  const [registry] = await Promise.all([
    startRegistry(folder, options.registryPort ?? (await freePort())),
    startBroker(),
  ]);
  return {
    brokers,
    registry,
    secure: security?.client,
    flags: ['--brokers', brokers, '--schema-registry', registry.url],
    startBroker,
    stopBroker: async (signal) => running.get(1)?.stop(signal),
    signalBroker: (signal) => running.get(1)?.signal(signal),
    async startSecondBroker() {
      const listener = `PLAINTEXT://127.0.0.1:${await freePort()}`;
      second ??= prepare(2, { 'process.roles': 'broker', listeners: listener, 'advertised.listeners': listener });
      return (await second)();
    },
    async stop() {
      await Promise.all([...running.values(), registry].map((server) => server.stop()));
      await rm(folder, { recursive: true, force: true });
    },
  };
}

function propertiesOf(listeners: string[], controllerPort: number): Record<string, string | number> {
  return {
    'process.roles': 'broker,controller',
    listeners: [...listeners, `CONTROLLER://127.0.0.1:${controllerPort}`].join(),
    'advertised.listeners': listeners.join(),
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL,SASL_SSL:SASL_SSL',
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': `1@127.0.0.1:${controllerPort}`,
    'auto.create.topics.enable': 'false',
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 2,
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 1000,
    // A broker that was killed may register again once its old session has run out.
    'broker.session.timeout.ms': 6000,
    'broker.heartbeat.interval.ms': 500,
    'log.cleaner.dedupe.buffer.size': 4 << 20,
    'log.index.size.max.bytes': 64 << 10,
  };
}
