import type { Numbers } from '../model/affine.ts';
import { SinewError } from '../model/errors.ts';
import type { InstanceOptions } from './instances.ts';

/** `Placement`s as arrays with an entry for each instance. What is left out stays as it was. */
export interface Placements {
  /** Three numbers each. */
  positions?: Numbers;
  /** Four numbers each for quaternions, or one for angles about +Y. */
  rotations?: Numbers;
  scales?: Numbers;
  /** Three numbers each. */
  tints?: Numbers;
  /** Indices into the asset's outfits. */
  outfits?: Numbers;
}

/** Clips and `PlayOptions` as arrays with an entry for each instance. */
export interface Plays {
  /** Indices in file order. */
  clips?: Numbers;
  times?: Numbers;
  speeds?: Numbers;
}

/**
 * Checks the arrays against `count`, and returns a function that gives entry `i` over the `common` options.
 * It reuses one object, so that a bulk change allocates nothing per instance.
 */
export function readRows<T extends InstanceOptions>(
  count: number,
  arrays: Placements & Plays,
  common: T,
): (i: number) => T {
  const row = { ...common };
  const readers: ((i: number) => void)[] = [];
  const column = (name: keyof typeof arrays, key: keyof InstanceOptions, width: number): void => {
    const values = arrays[name];
    if (!values) return;
    let sound = values.length === count * width;
    for (let i = 0; sound && i < values.length; i++) sound = Number.isFinite(values[i]);
    if (!sound) {
      throw new SinewError(
        'invalid-option',
        `Cannot use those ${name} for ${count} instances. Give ${count * width} finite numbers.`,
      );
    }
    const vector = new Float64Array(width);
    readers.push((i) => {
      for (let k = 0; k < width; k++) vector[k] = values[i * width + k];
      (row as Record<string, unknown>)[key] = width === 1 ? vector[0] : vector;
    });
  };
  column('positions', 'position', 3);
  column('rotations', 'rotation', arrays.rotations?.length === count ? 1 : 4);
  column('scales', 'scale', 1);
  column('tints', 'tint', 3);
  column('outfits', 'outfit', 1);
  column('clips', 'clip', 1);
  column('times', 'time', 1);
  column('speeds', 'speed', 1);
  return (i) => {
    for (const read of readers) read(i);
    return row;
  };
}
