import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '..');

/** Runs a command line in the project's folder, and says whether it succeeded. */
export function run(command, env = {}) {
  console.log(`\n$ ${command}`);
  const options = { cwd: root, shell: true, stdio: 'inherit', env: { ...process.env, ...env } };
  return spawnSync(command, options).status === 0;
}
