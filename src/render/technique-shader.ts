import { hasNormalMap, type Asset } from '../bake/asset.ts';
import { joinShaders, type Shader } from '../gpu/shader.ts';
import { drawShader } from '../skinning/draw-shader.ts';
import { morphWeightsPass } from '../skinning/morphs.ts';
import { loadSource } from '../skinning/source.ts';
import { computeStageShader } from '../skinning/stages/compute.ts';
import { recomputeShader } from '../skinning/stages/recompute.ts';
import { readSkinnedShader } from '../skinning/stages/skinned-buffers.ts';
import { vertexStageShader } from '../skinning/stages/vertex.ts';
import { shadingShader, type ShadingName } from './shading.ts';

/**
 * Every pass of the asset's technique as one shader with several entry points, for its first material and all
 * its influences. The engine compiles the same modules pass by pass.
 */
export async function techniqueShader(asset: Asset, shading: ShadingName = 'pbr'): Promise<Shader> {
  const { skin, parts } = asset.levels[0].geometry;
  const tangents = shading !== 'lambert' && hasNormalMap(asset);
  const { pose, passes, finished } = (await loadSource(asset.technique.source)).shaders(asset, tangents);
  if (asset.morphCurves && !finished) passes.push(morphWeightsPass(asset));
  let feed = pose;
  if (asset.technique.stage === 'compute') {
    passes.push(computeStageShader(asset, pose, skin.slots, tangents));
    if (asset.method.normals === 'recomputed') passes.push(recomputeShader(asset, pose, tangents));
    feed = readSkinnedShader(asset.levels[0], tangents);
  } else if (!finished) {
    feed = vertexStageShader(asset, pose, skin.slots);
  }
  const material = asset.materials[parts[0].material];
  const shade = shadingShader(shading, asset, material, { colorFormat: 'rgba8unorm-srgb' }, () => true);
  return joinShaders(...passes, drawShader(feed, shade));
}
