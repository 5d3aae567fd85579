import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { coverage, drawn, dropFiles, picture, useLab } from '../support/browser.js';

const lab = useLab();

test('the lab draws a baked file as it was baked, and says when a picker makes it bake again', async () => {
  const page = await lab.open();
  await drawn(page, '× hero');
  const bytes = readFileSync(join(import.meta.dirname, '../fixtures/bone-texture-v1.glb'));
  await dropFiles(page, { 'baked.glb': bytes });
  await drawn(page, '× baked.glb');
  expect(await page.inputValue('#source')).toBe('bone-texture');
  expect(await page.inputValue('#normals')).toBe('deform-factors');
  expect(coverage(await picture(page))).toBeGreaterThan(0.02);
  expect(await page.textContent('body')).not.toContain('prepared again');
  expect(await page.isVisible('#vertex-encoding')).toBe(false);

  await page.selectOption('#precision', '8');
  await expect.poll(() => page.textContent('body'), { timeout: 30_000 }).toContain('prepared again');
  expect(await page.inputValue('#precision')).toBe('8');
  expect(await page.isVisible('#error')).toBe(false);
});
