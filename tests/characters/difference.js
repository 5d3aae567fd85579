/** The largest difference between the numbers of two values, or Infinity if they differ in anything else. */
export function largestDifference(a, b) {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b);
  if (typeof a !== 'object' || typeof b !== 'object') return a === b ? 0 : Infinity;
  if (a.length !== b.length) return Infinity;
  let largest = 0;
  for (const key of a.length === undefined ? Object.keys({ ...a, ...b }) : a.keys()) {
    largest = Math.max(largest, largestDifference(a[key], b[key]));
  }
  return largest;
}
