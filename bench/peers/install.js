import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const bench = join(import.meta.dirname, '..');
const readJson = (...path) => JSON.parse(readFileSync(join(bench, ...path), 'utf8'));

/** Installs the peers into bench/, unless they are there as the lock file has them. Returns their versions. */
export function installPeers() {
  const { packages } = readJson('package-lock.json');
  const names = Object.keys(readJson('package.json').dependencies);
  const locked = (name) => packages[`node_modules/${name}`].version;
  // npm writes this last, so an interrupted install has none.
  const record = 'node_modules/.package-lock.json';
  const installed = existsSync(join(bench, record)) ? readJson(record).packages : {};
  if (names.some((name) => installed[`node_modules/${name}`]?.version !== locked(name))) {
    // Standard output is kept for the tables.
    const options = { cwd: bench, shell: true, stdio: ['ignore', process.stderr, 'inherit'] };
    if (spawnSync('npm ci --prefix . --ignore-scripts --no-audit --no-fund', options).status !== 0)
      throw new Error('The peers could not be installed. Run "npm ci" in bench/ to see why.');
  }
  return Object.fromEntries(names.map((name) => [name, locked(name)]));
}
