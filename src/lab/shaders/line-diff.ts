import { Change, diff } from '@codemirror/merge';

/** A longer run of changed lines is a rewrite, in which matching characters are chance. */
const LONGEST_REFINED = 600;
/** Lines are numbered as characters, which must not be halves of a surrogate pair. */
const MOST_LINES = 0xd000;

/**
 * Matches whole lines first, and characters only within the lines that changed. The merge view's own diff works
 * on characters throughout, and gives up on two files that have only their signatures in common.
 */
export function lineDiff(a: string, b: string): readonly Change[] {
  const symbols = new Map<string, string>();
  const [left, right] = [a, b].map((text) => {
    const starts = [0];
    let encoded = '';
    for (const line of text.match(/[^\n]*\n|[^\n]+/g) ?? []) {
      if (!symbols.has(line)) symbols.set(line, String.fromCharCode(symbols.size));
      encoded += symbols.get(line);
      starts.push(starts.at(-1)! + line.length);
    }
    return { starts, encoded };
  });
  if (symbols.size > MOST_LINES) return [new Change(0, a.length, 0, b.length)];

  return diff(left.encoded, right.encoded, { timeout: 1000 }).flatMap((lines) => {
    const [fromA, toA] = [left.starts[lines.fromA], left.starts[lines.toA]];
    const [fromB, toB] = [right.starts[lines.fromB], right.starts[lines.toB]];
    if (toA - fromA + toB - fromB > LONGEST_REFINED) return [new Change(fromA, toA, fromB, toB)];
    return diff(a.slice(fromA, toA), b.slice(fromB, toB)).map(
      (inner) => new Change(fromA + inner.fromA, fromA + inner.toA, fromB + inner.fromB, fromB + inner.toB),
    );
  });
}
