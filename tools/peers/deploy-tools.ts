import { mkdir, readdir, rm, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cached, onPath, pythonWith, run } from './cache.ts';

const HELM = { conda: 'kubernetes-helm=4', go: 'helm.sh/helm/v4/cmd/helm@v4.3.2' };
/** The first Debian release that packages Compose 2. Its binary also runs on the release before. */
const DEBIAN_WITH_COMPOSE = 'trixie';

/** The machine's own Helm, else conda-forge's, else one built with Go, which takes several minutes. */
export async function fetchHelm(): Promise<string> {
  const fetch = (folder: string): Promise<void> => installHelm(folder).catch(() => buildHelm(folder));
  return onPath('helm') ?? join(await cached('helm', Object.values(HELM).join(' '), fetch), 'helm');
}

async function installHelm(folder: string): Promise<void> {
  const prefix = join(folder, 'conda');
  await run('micromamba', ['create', '--yes', '--quiet', '--prefix', prefix, '--channel', 'conda-forge', HELM.conda]);
  await symlink('conda/bin/helm', join(folder, 'helm'));
}

/** Optimising it would take longer than it ever saved. */
async function buildHelm(folder: string): Promise<void> {
  const env = { ...process.env, GOBIN: folder, CGO_ENABLED: '0', GOGC: '400' };
  await run('go', ['install', '-gcflags=all=-N -l -dwarf=false', '-ldflags=-s -w', HELM.go], { env });
}

/** The command that runs Compose: the machine's own, else Debian's package, unpacked but not installed. */
export async function fetchCompose(): Promise<[program: string, ...args: string[]]> {
  if (await run('docker', ['compose', 'version']).catch(() => false)) return ['docker', 'compose'];
  const folder = await cached('compose', DEBIAN_WITH_COMPOSE, unpackCompose);
  return [join(folder, 'usr/libexec/docker/cli-plugins/docker-compose')];
}

async function unpackCompose(folder: string): Promise<void> {
  const apt = join(folder, 'apt');
  await mkdir(join(apt, 'lists/partial'), { recursive: true });
  const targets = await run('apt-get', ['indextargets', '--no-release-info', '--format', '$(REPO_URI)']);
  const mirror = targets.stdout.split('\n').find((uri) => uri.endsWith('/debian/'));
  if (!mirror) throw new Error('Compose is not installed, and this machine has no Debian mirror to take it from');
  const keyring = '[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]';
  await writeFile(join(apt, 'sources.list'), `deb ${keyring} ${mirror} ${DEBIAN_WITH_COMPOSE} main\n`);
  const ownState = [
    `Dir::Etc::SourceList=${apt}/sources.list`,
    'Dir::Etc::SourceParts=-',
    `Dir::State::Lists=${apt}/lists`,
    `Dir::Cache=${apt}`,
    'Acquire::Languages=none',
  ].flatMap((option) => ['-o', option]);
  await run('apt-get', [...ownState, 'update']);
  await run('apt-get', [...ownState, 'download', 'docker-compose'], { cwd: apt });
  const archive = (await readdir(apt)).find((name) => name.endsWith('.deb'))!;
  await run('dpkg-deb', ['--extract', join(apt, archive), folder]);
  await rm(apt, { recursive: true });
}

/** A Python that can validate manifests against the Kubernetes schemas. */
export function fetchKubernetesValidate(): Promise<string> {
  return pythonWith('kubernetes-validate', ['kubernetes-validate==1.37.0']);
}
