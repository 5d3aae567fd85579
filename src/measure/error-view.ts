import type { Asset } from '../bake/asset.ts';
import { SinewError } from '../model/errors.ts';
import type { Model } from '../model/model.ts';
import { pointCount } from '../prepare/geometry.ts';
import { WHOLE_CROWD, type CrowdOptions } from '../render/crowd-options.ts';
import { targetConstants } from '../render/scene.ts';
import type { ShadingFactory, ShadingName } from '../render/shading.ts';
import { cpuSkeletons } from '../skinning/sources/cpu-skeletons.ts';
import { HEAT_COLORS, HEAT_DEGREES } from './heat-scale.ts';
import { createTruth } from './truth.ts';

export const VIEWS = ['shaded', 'normals', 'error'] as const;
export type View = (typeof VIEWS)[number];

/** The error view skins every instance on the CPU for every frame. */
export const MOST_ERROR_INSTANCES = 16;

export function requireErrorCapacity(capacity: number): void {
  if (capacity > MOST_ERROR_INSTANCES) {
    throw new SinewError(
      'limit',
      `The error view works out the truth on the CPU, for at most ${MOST_ERROR_INSTANCES} instances. Use fewer.`,
    );
  }
}

/** The options of a crowd that shows the view. */
export async function viewShading(
  view: View,
  model: Model,
  asset: Asset,
  material: ShadingName = 'pbr',
): Promise<Partial<CrowdOptions>> {
  if (view === 'error') return { ...WHOLE_CROWD, shadingFactory: await errorShading(model, asset) };
  return { shading: view === 'shaded' ? material : view };
}

/** Colours each vertex by the angle between the normal that it is drawn with and the truth. */
async function errorShading(model: Model, asset: Asset): Promise<ShadingFactory> {
  const truth = await createTruth(model, asset);
  const points = pointCount(truth.geometry.skin);
  const clips = asset.technique.source === 'static' ? [] : model.clips;
  return ({ gpu, target, instances, capacity }) => {
    requireErrorCapacity(capacity);
    const poseOf = cpuSkeletons(model, clips, instances);
    const staged = new Float32Array(points * 3);
    const stops = Float32Array.from(
      HEAT_COLORS.flatMap((color) => [...color, 255].map((byte) => byte / 255)),
    );
    const resources = {
      trueNormals: gpu.buffer('true normals', GPUBufferUsage.STORAGE, capacity * staged.byteLength),
      truePoints: gpu.buffer('true points', GPUBufferUsage.STORAGE, truth.pointsUnder(asset)),
      heatStops: gpu.buffer('heat colours', GPUBufferUsage.UNIFORM, stops),
    };
    const constants = {
      ...targetConstants(target),
      TRUE_POINTS: points,
      HEAT_STOPS: HEAT_COLORS.length,
      HEAT_DEGREES,
    };
    return {
      shader: () => ({ modules: ['shade/scene', 'shade/error'], constants }),
      resources: () => resources,
      update() {
        for (let index = 0; index < instances.count; index++) {
          staged.set(truth.normalsAt(poseOf(index)));
          gpu.write(resources.trueNormals, staged, staged.byteLength, index * staged.byteLength);
        }
      },
    };
  };
}
