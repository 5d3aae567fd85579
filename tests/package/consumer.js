import { exec } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { writeTree } from '../support/cli.js';

export const ROOT = join(import.meta.dirname, '../..');
const NPM_INSTALL = 'npm install --prefer-offline --no-audit --no-fund';

/** Runs a command line as a user would: without what an outer `npm test` has put into the environment. */
export async function shell(command, cwd, env = {}) {
  const outer = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config)|NODE_ENV$|npm_config_local_prefix$)/.test(name),
  );
  const options = { cwd, env: { ...Object.fromEntries(outer), ...env } };
  const { stdout } = await promisify(exec)(command, options).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout.trim();
}

/** Each installs the package into an empty folder. */
export const INSTALLS = {
  /** Packs what `npm test` has just built. */
  async tarball(folder) {
    const file = await shell(`npm pack --silent --pack-destination "${folder}"`, ROOT, {
      SINEW_SKIP_BUILD: '1',
    });
    await shell(`${NPM_INSTALL} ./${file}`, folder);
  },
  /** Clones and builds the last commit. */
  git: (folder) => shell(`${NPM_INSTALL} "git+${pathToFileURL(ROOT)}"`, folder),
};

export function readmeSample() {
  return /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'))[1];
}

/** Writes an application's source, with `files` for it to fetch. */
export function writeApp(folder, files) {
  mkdirSync(folder, { recursive: true });
  cpSync(join(import.meta.dirname, 'app'), folder, { recursive: true });
  writeTree(folder, { 'package.json': '{"type":"module"}', 'readme.js': readmeSample() });
  writeTree(join(folder, 'public'), files);
}

/** Builds a script as an application of its own, which shares no chunk with another, into site/<name>. */
export async function buildApp(folder, name) {
  const config = { base: './', build: { outDir: `site/${name}` }, worker: { format: 'es' } };
  writeTree(folder, {
    'index.html': `<!doctype html><link rel="icon" href="data:,"><canvas width="320" height="180"></canvas><script type="module" src="./${name}.js"></script>`,
    'vite.config.js': `export default ${JSON.stringify(config)};`,
  });
  await shell(`node "${join(ROOT, 'node_modules/vite/bin/vite.js')}" build`, folder);
}
