/** Posed points, three numbers each. Directions have unit length. */
export interface SkinnedPoints {
  positions: Float64Array;
  normals: Float64Array;
  tangents: Float64Array;
  bitangents: Float64Array;
}

export function createSkinnedPoints(count: number): SkinnedPoints {
  const vectors = (): Float64Array => new Float64Array(count * 3);
  return { positions: vectors(), normals: vectors(), tangents: vectors(), bitangents: vectors() };
}

export function lengthOf(v: Float64Array): number {
  return Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

export function crossInto(out: Float64Array, a: Float64Array, b: Float64Array, gain = 1): void {
  out[0] = gain * (a[1] * b[2] - a[2] * b[1]);
  out[1] = gain * (a[2] * b[0] - a[0] * b[2]);
  out[2] = gain * (a[0] * b[1] - a[1] * b[0]);
}

/** A joint scaled to nothing leaves no direction to normalise, hence the fallback. */
export function storeDirection(
  out: Float64Array,
  point: number,
  v: Float64Array,
  fallback: Float64Array,
): void {
  const length = lengthOf(v);
  for (let k = 0; k < 3; k++) out[point * 3 + k] = length > 1e-15 ? v[k] / length : fallback[k];
}
