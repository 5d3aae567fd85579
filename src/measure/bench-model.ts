import { triangleCount, vertexCount, type Model } from '../model/model.ts';
import type { BenchModel } from './result.ts';

/** The hash covers the rig, the triangles and the clips. Names and materials may change under it. */
export async function describeModel(model: Model): Promise<BenchModel> {
  const { skeleton, palette, meshes, clips } = model;
  const arrays: ArrayBufferView[] = [
    skeleton.parents,
    skeleton.rest,
    palette.nodes,
    palette.inverseBinds,
    ...meshes.flatMap(({ positions, joints, weights, indices }) => [positions, joints, weights, indices]),
    ...clips.flatMap(({ tracks }) => tracks.flatMap(({ times, values }) => [times, values])),
  ];
  const bytes = await new Blob(arrays as BlobPart[]).arrayBuffer();
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes), 0, 8);
  return {
    name: model.name,
    hash: Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join(''),
    vertices: vertexCount(model),
    triangles: triangleCount(model),
    joints: skeleton.inSkin.reduce((sum, listed) => sum + listed, 0),
  };
}
