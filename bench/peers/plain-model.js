const INFLUENCES = 4;

/**
 * The model as every contender can take it: one untextured mesh with four influences, and the first clip.
 * Vertices and triangles keep the file's order.
 */
export function plainModel(model, { mergeMeshes, defaultMaterial }) {
  const [clip] = model.clips;
  if (!clip?.duration) throw new Error(`${model.name} has no first clip to play. Give an animated model.`);
  const meshes = model.meshes.map((mesh) => ({ ...mesh, material: 0, morphTargets: [] }));
  const { positions, normals, joints, weights, indices } = mergeMeshes(meshes, INFLUENCES);
  const mesh = { name: 'mesh', nodeName: 'mesh', material: 0, uvSets: [], morphTargets: [] };
  return {
    ...model,
    meshes: [{ ...mesh, positions, normals, influences: INFLUENCES, joints, weights, indices }],
    materials: [{ ...defaultMaterial(), metallic: 0 }],
    images: [],
    morphWeights: new Float32Array(),
    clips: [{ ...clip, tracks: clip.tracks.filter(({ path }) => path !== 'weight') }],
  };
}
