// Redraws the pictures of docs/normals.md. Each is several renders, cropped and set side by side.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode, encode } from 'fast-png';
import { sinew } from './support.js';

const PAPER = '--technique storage/lbs/deform-factors';
const TWIST = '--clip twist --time 0.5';
const THREE = ['standard', 'fitted-factors', 'recomputed'].map((name) => `--technique storage/lbs/${name}`);

/** `crop` is left, top, width and height. */
const FIGURES = {
  robe: { scene: 'hero --clip walk --yaw 80 --size 800', crop: [260, 390, 290, 380], panels: THREE },
  error: {
    scene: 'hero --clip walk --yaw 80 --view error --size 290x380',
    crop: [0, 0, 290, 380],
    panels: THREE,
  },
  gradients: {
    scene: `bar:200 ${TWIST} --yaw 60 ${PAPER} --size 480`,
    crop: [150, 100, 180, 280],
    panels: ['--gradients face', '--gradients vertex'],
  },
  'factor-sum': {
    scene: `bar ${TWIST} --offset 1000 ${PAPER} --size 480`,
    crop: [150, 100, 180, 280],
    panels: ['--factor-sum absolute', '--factor-sum relative'],
  },
  cap: {
    scene: `bar:6000 ${TWIST} --influences 2 --size 720`,
    crop: [260, 250, 200, 200],
    panels: ['--technique storage/lbs/standard', ...['off', 0.9, 0.3].map((cap) => `${PAPER} --cap ${cap}`)],
  },
};

const scratch = mkdtempSync(join(tmpdir(), 'sinew-figures-'));
for (const [name, { scene, crop, panels }] of Object.entries(FIGURES)) {
  const [left, top, panelWidth, height] = crop;
  const width = panelWidth * panels.length;
  const data = new Uint8Array(width * height * 3);
  panels.forEach((flags, index) => {
    const file = join(scratch, 'panel.png');
    sinew('render', ...`${scene} ${flags}`.split(' '), '--out', file);
    const panel = decode(readFileSync(file));
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < panelWidth; x++) {
        const from = ((top + y) * panel.width + left + x) * 4;
        data.set(panel.data.subarray(from, from + 3), (y * width + index * panelWidth + x) * 3);
      }
    }
  });
  const png = encode({ width, height, data, channels: 3 }, { zlib: { level: 9 } });
  writeFileSync(join(import.meta.dirname, `../docs/images/normals-${name}.png`), png);
}
rmSync(scratch, { recursive: true });
