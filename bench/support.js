import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';

const SINEW = process.env.SINEW_BIN ?? resolve(import.meta.dirname, '../dist/cli/sinew.js');

/** Runs the built command. Its progress goes to standard error. */
export function sinew(...args) {
  return execFileSync(process.execPath, [SINEW, ...args.map(String)], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

export const sinewJson = (...args) => JSON.parse(sinew(...args, '--json'));

/** The first `textColumns` are aligned left, and the others right. */
export function printMarkdownTable(header, rows, textColumns = 1) {
  const rule = header.map((_, column) => (column < textColumns ? '---' : '--:'));
  for (const row of [header, rule, ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}
