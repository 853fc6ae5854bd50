// Rewrites package.json for the image: the optional peers become dependencies, and the development tools go.
import { readFileSync, writeFileSync } from 'node:fs';

const { name, type, overrides, dependencies, devDependencies, peerDependencies } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);
for (const peer of Object.keys(peerDependencies ?? {})) dependencies[peer] = devDependencies[peer];
writeFileSync('package.json', JSON.stringify({ name, type, overrides, dependencies }));
