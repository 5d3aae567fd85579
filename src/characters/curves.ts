/** The scalar functions that shapes, weights, textures and motion are written in. */

export const TAU = 2 * Math.PI;

export const mix = (a: number, b: number, t: number): number => a + (b - a) * t;

/** 0 at `from` and 1 at `to`, straight between and constant beyond. `from` may be the larger. */
export function ramp(from: number, to: number, x: number): number {
  return Math.min(Math.max((x - from) / (to - from), 0), 1);
}

export function smoothstep(from: number, to: number, x: number): number {
  const t = ramp(from, to, x);
  return t * t * (3 - 2 * t);
}

/** 1 at `center`, and 1/e at `width` to either side. */
export function bell(center: number, width: number, x: number): number {
  const distance = (x - center) / width;
  return Math.exp(-distance * distance);
}

/** A sine wave with a period of one. */
export const wave = (phase: number): number => Math.sin(TAU * phase);

export const fraction = (x: number): number => x - Math.floor(x);

/** The Catmull-Rom spline through evenly spaced `points` of any dimension, for `t` from 0 to 1. */
export function spline(points: readonly (readonly number[])[], t: number): number[] {
  const last = points.length - 1;
  const span = Math.min(Math.floor(t * last), last - 1);
  const s = t * last - span;
  return points[span].map((b, k) => {
    const c = points[span + 1][k];
    const leaving = span > 0 ? (c - points[span - 1][k]) / 2 : c - b;
    const arriving = span + 1 < last ? (points[span + 2][k] - b) / 2 : c - b;
    return mix(b, c, s * s * (3 - 2 * s)) + s * (1 - s) * (leaving * (1 - s) - arriving * s);
  });
}
