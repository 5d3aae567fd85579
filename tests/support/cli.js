import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect } from 'vitest';

/** The built command, which `npm test` rebuilds first. */
export const SINEW = process.env.SINEW_BIN ?? resolve(import.meta.dirname, '../../dist/cli/sinew.js');

export function sinew(args, env = {}) {
  return new Promise((done) => {
    const options = { env: { ...process.env, ...env }, maxBuffer: 2 ** 28 };
    execFile(process.execPath, [SINEW, ...args], options, (error, stdout, stderr) =>
      done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

export async function succeeds(args) {
  const result = await sinew(args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

export async function sinewJson(args) {
  return JSON.parse((await succeeds([...args, '--json'])).stdout);
}

/** Expects a failure that is told in exactly one line. */
export async function refuses(args, pattern, env) {
  const { status, stdout, stderr } = await sinew(args, env);
  expect(status).toBe(1);
  expect(stdout).toBe('');
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(pattern)]);
}

/** Returns a function that names files in a folder which is removed after the test file. */
export function useScratch() {
  const folder = mkdtempSync(join(tmpdir(), 'sinew-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => join(folder, ...parts);
}
