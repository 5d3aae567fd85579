import { picture } from './browser.js';

/** An init script: the page draws a frame only when `pictureAt` asks for one. */
export function holdFrames() {
  window.requestAnimationFrame = (callback) => (window.nextFrame = callback);
}

export async function pictureAt(page, seconds) {
  await page.waitForFunction(() => window.nextFrame, null, { polling: 50 });
  await page.evaluate((ms) => window.nextFrame(ms), seconds * 1000);
  return picture(page);
}
