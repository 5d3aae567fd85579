import { decode } from 'fast-png';

/** Of 255. Backgrounds are black. */
const VISIBLE = 8;
const LEAST_COVERED = 0.005;
/** Of the pixels that a contender covers. */
const LEAST_CHANGED = 0.05;
/** The control holds the default pose, so its area is only near that of a moving crowd. */
const AREA_FACTOR = 1.5;
/** Intersection over union. Contenders sample the clip at different rates, so their outlines differ a little. */
const LEAST_OVERLAP = 0.8;

function brightness(png) {
  const { data, channels, width, height } = decode(png);
  return Uint8Array.from({ length: width * height }, (_, i) => data[i * channels + 1]);
}

const countWhere = (pixels, test) => pixels.reduce((sum, value, i) => sum + test(value, i), 0);

/**
 * Judges each contender's `pictures`, two PNGs taken at the same two times. Its area is compared with the first
 * contender's, and its outline with the first that is as `still` as it is.
 */
export function inspectPictures(contenders, size) {
  const seen = contenders.map(({ still = false, pictures }) => {
    const [before, after] = pictures.map(brightness);
    return { still, before, after, area: countWhere(after, (value) => value > VISIBLE) };
  });
  return seen.map(({ still, before, after, area }) => {
    const { after: like } = seen.find((other) => other.still === still);
    const changed = countWhere(after, (value, i) => Math.abs(value - before[i]) > VISIBLE) / area;
    const overlap =
      countWhere(after, (value, i) => value > VISIBLE && like[i] > VISIBLE) /
      countWhere(after, (value, i) => value > VISIBLE || like[i] > VISIBLE);
    const covered = area / after.length;
    const factor = area / seen[0].area;
    const faults = [
      [after.length !== size * size, `is not ${size} pixels a side`],
      [covered < LEAST_COVERED, 'is empty'],
      [still ? changed > 0 : changed < LEAST_CHANGED, still ? 'moves' : 'does not move'],
      [Math.max(factor, 1 / factor) > AREA_FACTOR, `covers ${factor.toFixed(2)} times the control's area`],
      [overlap < LEAST_OVERLAP, `shares only ${Math.round(overlap * 100)}% of its outline with the others`],
    ];
    return { covered, changed, overlap, fault: faults.find(([found]) => found)?.[1] };
  });
}
