import { once } from 'node:events';
import { rmSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { installCommand, refuses, startLab, useScratch, writeTree } from '../support/cli.js';
import { splitModel } from '../support/split-model.js';

const scratch = useScratch();
const { gltf, bin, png } = splitModel('a.bin', '../textures/a%20b.png');
writeTree(scratch(), {
  'dist/lab/index.html': '<head></head>',
  'dist/lab/assets/main.js': '// The lab',
  'models/a.gltf': gltf,
  'models/a.bin': bin,
  'models/private.txt': 'private',
  'textures/a b.png': png,
});
symlinkSync(scratch('models/private.txt'), scratch('dist/lab/link.txt'));
symlinkSync(scratch('models'), scratch('dist/lab/linked'));
const command = installCommand(scratch('dist'));

/** Sends `path` as it is, which `fetch` would tidy first. */
async function ask(url, path, options) {
  const [response] = await once(request(url, { path, ...options }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

describe('sinew lab', () => {
  test('serves the lab and the files of its model, and nothing else', async () => {
    const { url } = await startLab(command, [scratch('models/a.gltf')]);
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect((await ask(url, '/assets/main.js')).headers['content-type']).toMatch(/^text\/javascript/);
    const [, tag] = String((await ask(url, '/?a=b')).body).match(/content="(.*?)"/);
    const [link] = JSON.parse(decodeURIComponent(tag)).links;
    const paths = [link.url, ...link.resources.map(([, path]) => path)];
    const bodies = await Promise.all(paths.map(async (path) => (await ask(url, path)).body));
    expect(bodies).toEqual([gltf, bin, Buffer.from(png)]);

    for (const path of [
      link.url.replace('a.gltf', 'private.txt'),
      '/../package.json',
      '/%2e%2e/package.json',
      '/assets/..%2f..%2fpackage.json',
      '/..\\package.json',
      '/link.txt',
      '/linked/private.txt',
      '/assets/',
      '/%',
      '/%00',
    ])
      expect((await ask(url, path)).status, path).toBe(404);

    rmSync(scratch('dist/lab/assets/main.js'));
    symlinkSync(scratch('models/private.txt'), scratch('dist/lab/assets/main.js'));
    expect((await ask(url, '/assets/main.js')).status).toBe(404);
  });

  test('answers only GET and HEAD, and only under its own name', async () => {
    const { url } = await startLab(command);
    const head = await ask(url, '/', { method: 'HEAD' });
    expect([head.status, head.headers['content-length'], head.body.length]).toEqual([200, '13', 0]);
    expect((await ask(url, '/', { method: 'POST' })).status).toBe(405);
    const statusAs = async (host) => (await ask(url, '/', { headers: { host } })).status;
    expect(await statusAs('localhost:8080')).toBe(200);
    for (const host of ['rebound.test', 'localhost.rebound.test', '127.0.0.1.rebound.test:80'])
      expect(await statusAs(host), host).toBe(403);
  });

  test.each(['SIGINT', 'SIGTERM'])('ends cleanly on %s, with a connection open', async (signal) => {
    const { url, child, ended } = await startLab(command, ['pill']);
    await ask(url, '/', { headers: { connection: 'keep-alive' } });
    child.kill(signal);
    expect((await ended).status).toBe(0);
  });

  test('refuses in one line', async () => {
    const failure = (pattern) => ({ status: 1, stderr: expect.stringMatching(pattern) });
    const { port } = new URL((await startLab(command)).url);
    expect(await (await startLab(command, [], port)).ended).toEqual(
      failure(/^sinew: Port \d+ is in use.*\n$/),
    );
    const unbuilt = await startLab(installCommand(scratch('unbuilt')));
    expect(await unbuilt.ended).toEqual(failure(/^sinew: .*npm run build.*\n$/));
    await refuses(['lab', '--port', '70000'], /65535/);
    await refuses(['lab', scratch('no.glb')], /no such file/);
  });
});
