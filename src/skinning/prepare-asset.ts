import type { Asset } from '../bake/asset.ts';
import { bakeKeyframes } from '../bake/keyframes/bake.ts';
import { SinewError } from '../model/errors.ts';
import { DEFAULT_CAP, usesFactors } from '../model/methods.ts';
import type { Model } from '../model/model.ts';
import type { Progress } from '../model/progress.ts';
import { buildGeometry, groupPointsBySlots } from '../prepare/build-geometry.ts';
import { withDeformFactors } from '../prepare/deform-factors.ts';
import { surveyModel } from '../prepare/survey.ts';
import { parseTechnique } from './technique.ts';

export interface PrepareOptions {
  /** `source/blend/normals/stage`; trailing parts may be left out. */
  technique?: string;
  onProgress?: Progress;
}

/** Does all the slow, GPU-free work that a technique needs. */
export async function prepareAsset(model: Model, options: PrepareOptions = {}): Promise<Asset> {
  const technique = parseTechnique(options.technique);
  const { source, blend, normals } = technique;
  if (model.meshes.length === 0) {
    throw new SinewError(
      'unsupported',
      `${model.name}: it has no triangles to draw. Use a file that includes the mesh.`,
    );
  }
  const slots = model.meshes.some((mesh) => mesh.influences > 4) ? 8 : 4;
  let geometry = await buildGeometry(model.meshes, { slots });
  if (usesFactors(normals)) geometry = withDeformFactors(geometry, options.onProgress);
  return {
    name: model.name,
    technique,
    method: { blend, normals, cap: DEFAULT_CAP, factorSum: 'relative' },
    rig: { skeleton: model.skeleton, palette: model.palette, morphWeights: model.morphWeights },
    clips: model.clips.map(({ name, duration }) => ({ name, duration })),
    materials: model.materials,
    images: model.images,
    survey: surveyModel(model),
    levels: [{ geometry: groupPointsBySlots(geometry) }],
    sourceClips: source === 'storage' ? model.clips : undefined,
    keyframes: source === 'keyframes' ? bakeKeyframes(model, {}, options.onProgress) : undefined,
    warnings: [...model.warnings],
  };
}
