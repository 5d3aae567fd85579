import { uvRectOf } from '../atlas.ts';
import type { Surface } from '../surface.ts';
import { SWATCHES } from './swatches.ts';

export interface Part extends Surface {
  swatch: keyof typeof SWATCHES;
}

/** `weights` may be the name of the one joint that carries the part. */
export function part(
  swatch: Part['swatch'],
  [columns, rows]: [number, number],
  weights: Surface['weights'] | string,
  point: Surface['point'],
): Part {
  return {
    swatch,
    columns,
    rows,
    point,
    weights: typeof weights === 'string' ? () => ({ [weights]: 1 }) : weights,
    uvRect: uvRectOf(SWATCHES[swatch]),
  };
}
