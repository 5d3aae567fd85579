import { encode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { inspectPictures } from '../../bench/peers/pictures.js';

const SIZE = 32;

/** A white bar on black. */
function bar(left, width = 8, size = SIZE) {
  const data = Uint8Array.from({ length: size * size * 3 }, (_, i) => {
    const x = Math.floor(i / 3) % size;
    return x >= left && x < left + width ? 255 : 0;
  });
  return encode({ width: size, height: size, channels: 3, data });
}

const control = { still: true, pictures: [bar(2), bar(2)] };
const walker = { pictures: [bar(4), bar(12)] };
const faultsWith = (contender) =>
  inspectPictures([control, walker, contender], SIZE).map(({ fault }) => fault);

describe('the check of the peers’ pictures', () => {
  it('passes contenders that agree', () => {
    expect(faultsWith({ pictures: [bar(5), bar(12, 9)] })).toEqual([undefined, undefined, undefined]);
  });

  it.each([
    ['is empty', { pictures: [bar(0, 0), bar(0, 0)] }],
    ['does not move', { pictures: [bar(12), bar(12)] }],
    ['moves', { still: true, pictures: [bar(6), bar(2)] }],
    ["covers 2.00 times the control's area", { pictures: [bar(4), bar(12, 16)] }],
    ["covers 0.50 times the control's area", { pictures: [bar(4), bar(12, 4)] }],
    ['shares only 33% of its outline with the others', { pictures: [bar(4), bar(16)] }],
    ['is not 32 pixels a side', { pictures: [bar(4, 8, 24), bar(12, 8, 24)] }],
  ])('refuses one that %s', (fault, contender) => {
    expect(faultsWith(contender)).toEqual([undefined, undefined, fault]);
  });
});
