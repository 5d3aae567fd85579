import { DEGENERATE_SINE } from '../prepare/corners.ts';
import type { Fans } from '../prepare/fans.ts';
import { crossInto, lengthOf, type SkinnedPoints } from './skinned-points.ts';

const [toNext, toPrevious, face, up, along, across, normal, tangent] = /* @__PURE__ */ Array.from(
  { length: 8 },
  () => new Float64Array(3),
);

/**
 * The ground truth of both papers: replaces the point's frame by one rebuilt from the posed triangles, which
 * must all be in `out.positions`. Where they have collapsed, the frame stays. `orientation` is -1 where the
 * pose mirrors the surface.
 */
export function recomputeFrame(out: SkinnedPoints, fans: Fans, point: number, orientation: number): void {
  const { positions } = out;
  const { starts, neighbours, guideShares, authored } = fans;
  up.fill(0);
  along.fill(0);
  for (let corner = starts[point] * 2; corner < starts[point + 1] * 2; corner += 2) {
    let cosine = 0;
    for (let k = 0; k < 3; k++) {
      toNext[k] = positions[neighbours[corner] * 3 + k] - positions[point * 3 + k];
      toPrevious[k] = positions[neighbours[corner + 1] * 3 + k] - positions[point * 3 + k];
      along[k] += guideShares[corner] * toNext[k] + guideShares[corner + 1] * toPrevious[k];
      cosine += toNext[k] * toPrevious[k];
    }
    crossInto(face, toNext, toPrevious);
    const sine = lengthOf(face);
    if (!(sine > DEGENERATE_SINE * Math.abs(cosine))) continue;
    const gain = Math.atan2(sine, cosine) / sine;
    for (let k = 0; k < 3; k++) up[k] += gain * face[k];
  }

  crossInto(across, up, along);
  if (!(lengthOf(across) > 1e-12)) return;
  crossInto(along, across, up);
  const [x, y, z] = [1 / lengthOf(along), 1 / lengthOf(across), orientation / lengthOf(up)];
  const a = point * 6;
  for (let k = 0; k < 3; k++) {
    normal[k] = authored[a] * x * along[k] + authored[a + 1] * y * across[k] + authored[a + 2] * z * up[k];
    tangent[k] =
      authored[a + 3] * x * along[k] + authored[a + 4] * y * across[k] + authored[a + 5] * z * up[k];
  }
  crossInto(across, normal, tangent, orientation);
  out.normals.set(normal, point * 3);
  out.tangents.set(tangent, point * 3);
  out.bitangents.set(across, point * 3);
}
