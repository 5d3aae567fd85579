import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BACKGROUND } from '../../src/render/viewport.ts';
import { SOURCES } from '../../src/model/methods.ts';
import { coverage, difference, drawn, dropFiles, picture, useLab } from '../support/browser.js';
import { corpusPath, hasCorpus } from '../support/corpus.js';

const lab = useLab();
const character = (name) => readFileSync(join(import.meta.dirname, `../../public/characters/${name}.glb`));
const soon = (read) => expect.poll(read, { timeout: 30_000 });

async function openHero() {
  const page = await lab.open();
  await drawn(page, '× hero');
  return page;
}

async function expectMovingPicture(page) {
  const first = await picture(page);
  expect(coverage(first)).toBeGreaterThan(0.02);
  await soon(async () => difference(first, await picture(page))).toBeGreaterThan(0.005);
}

describe('the lab', () => {
  test('opens on a moving crowd of heroes, in sRGB, with its cost', async () => {
    const page = await openHero();
    await expectMovingPicture(page);
    const encoded = 255 * (1.055 * BACKGROUND[0] ** (1 / 2.4) - 0.055);
    expect(Math.abs((await picture(page)).data[0] - encoded)).toBeLessThan(1.5);
    await soon(async () => Number(await page.textContent('#gpu-ms'))).toBeGreaterThan(0);
    expect(await page.textContent('#cpu-ms')).toMatch(/^[\d.]+$/);
    expect(await page.textContent('#adapter')).toMatch(/swiftshader.*software adapter/i);
    expect(await page.isVisible('#error')).toBe(false);
  });

  test('draws the last model dropped, shows its name as text, and keeps it when a file is broken', async () => {
    const page = await openHero();
    await dropFiles(page, { 'first.glb': character('hero'), '<b>mine.glb': character('cactus') });
    await drawn(page, '× <b>mine.glb');
    await expectMovingPicture(page);

    await dropFiles(page, { 'cut.glb': character('box').subarray(0, 500) });
    await page.waitForSelector('#error');
    expect(await page.textContent('#error-text')).toMatch(/^cut\.glb: [^\n]+\.$/);
    await expectMovingPicture(page);
    expect(await page.textContent('#model option:checked')).toBe('<b>mine.glb');
    expect(await page.textContent('#drawn')).toContain('<b>mine.glb');

    await page.setInputFiles('#file', { name: 'b.glb', mimeType: '', buffer: character('bar') });
    await drawn(page, '× b.glb');
    expect(await page.isVisible('#error')).toBe(false);
  });

  test.skipIf(!hasCorpus)('draws a dropped Knight', async () => {
    const page = await openHero();
    await dropFiles(page, { 'Knight.glb': readFileSync(corpusPath('models', 'Knight.glb')) });
    await drawn(page, '× Knight.glb');
    await expectMovingPicture(page);
  });

  test('keeps its model when loading is cancelled', async () => {
    const page = await openHero();
    await page.route('**/pill.glb', () => {});
    await page.selectOption('#model', 'pill');
    await page.click('#cancel');
    expect(await page.inputValue('#model')).toBe('hero');
    expect(await page.isVisible('#progress')).toBe(false);
    expect(await page.isVisible('#error')).toBe(false);
    await expectMovingPicture(page);
  });

  test('follows the pickers and the mouse', async () => {
    const page = await openHero();
    expect(await page.locator('#source option').allTextContents()).toEqual([...SOURCES]);
    await page.selectOption('#clip', { label: 'run' });
    await page.selectOption('#blend', 'dqs');
    await page.selectOption('#stage', 'compute');
    await page.fill('#count', '2');
    await page.press('#count', 'Enter');
    await drawn(page, '2 × hero, keyframes/dqs/fitted-factors/compute');
    expect(await page.textContent('#clip option:checked')).toBe('run');
    await expectMovingPicture(page);

    // With nothing animated, only the camera can change the picture.
    await page.selectOption('#source', 'static');
    await drawn(page, 'static/lbs/standard/vertex');
    const home = await picture(page);
    const fromHome = async () => difference(home, await picture(page));
    const drag = async (button) => {
      await page.mouse.down({ button });
      await page.mouse.move(280, 260);
      await page.mouse.up({ button });
    };
    for (const move of [() => drag('left'), () => drag('right'), () => page.mouse.wheel(0, -300)]) {
      await page.mouse.move(200, 240);
      await move();
      await soon(fromHome).toBeGreaterThan(0.02);
      await page.mouse.dblclick(200, 240);
      await soon(fromHome).toBe(0);
    }
  });

  test('shows normals, and their error with a legend', async () => {
    const page = await openHero();
    await page.selectOption('#model', 'pill');
    await page.selectOption('#normals', 'standard');
    await page.fill('#count', '20');
    await page.press('#count', 'Enter');
    await page.selectOption('#view-mode', 'error');
    await drawn(page, '16 × pill, keyframes/lbs/standard');
    expect(await page.locator('#legend-labels span').allTextContents()).toEqual([
      '0°',
      '5°',
      '10°',
      '15°',
      '20°+',
    ]);
    expect(await page.isVisible('#legend')).toBe(true);
    await expectMovingPicture(page);

    await page.selectOption('#view-mode', 'normals');
    await drawn(page, '20 × pill');
    expect(await page.isVisible('#legend')).toBe(false);
    expect(await page.isVisible('#error')).toBe(false);
  });

  test('says what to do where there is no WebGPU', async () => {
    const page = await lab.open({ initScript: () => delete Navigator.prototype.gpu });
    await page.waitForSelector('#stopped');
    expect(await page.textContent('#stopped')).toMatch(/no WebGPU\. Use a current Chrome/);
    expect(await page.isDisabled('#model')).toBe(true);
  });
});
