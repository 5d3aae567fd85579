import type { Asset } from '../bake/asset.ts';
import { fitFactors } from '../bake/fit/fit-factors.ts';
import { bakeKeyframes } from '../bake/keyframes/bake.ts';
import { SinewError } from '../model/errors.ts';
import { usesFactors } from '../model/methods.ts';
import type { Model } from '../model/model.ts';
import type { Progress } from '../model/progress.ts';
import { buildGeometry, groupPointsBySlots } from '../prepare/build-geometry.ts';
import { withDeformFactors } from '../prepare/deform-factors.ts';
import type { Geometry } from '../prepare/geometry.ts';
import { influenceError } from '../prepare/influences.ts';
import { surveyModel } from '../prepare/survey.ts';
import { resolveSettings, type PrepareOptions, type Settings } from './prepare-options.ts';

export type { PrepareOptions };

/**
 * Does all the slow work that a technique needs. None of it uses the GPU.
 *
 * @example
 * const asset = await prepareAsset(model, { technique: 'keyframes/dqs' });
 */
export function prepareAsset(model: Model, options: PrepareOptions = {}): Promise<Asset> {
  return new Preparer(model).prepare(options);
}

/** The most intermediate results that a `Preparer` keeps. */
const CACHE_SIZE = 24;

/** Prepares one model for several techniques, doing once what they have in common. */
export class Preparer {
  private readonly model: Model;
  private readonly cache = new Map<string, unknown>();

  constructor(model: Model) {
    this.model = model;
  }

  async prepare(options: PrepareOptions = {}): Promise<Asset> {
    const { model } = this;
    const { onProgress } = options;
    const settings = resolveSettings(model, options);
    const { technique, method, influences, maxError } = settings;
    if (model.meshes.length === 0) {
      throw new SinewError(
        'unsupported',
        `${model.name}: It has no triangles to draw. Use a file that includes the mesh.`,
      );
    }

    const asset: Asset = {
      name: model.name,
      technique,
      method,
      rig: { skeleton: model.skeleton, palette: model.palette, morphWeights: model.morphWeights },
      clips: model.clips.map(({ name, duration }) => ({ name, duration })),
      materials: model.materials,
      images: model.images,
      survey: await this.once(['survey'], () => surveyModel(model)),
      levels: [{ geometry: await this.geometry(settings, onProgress) }],
      influenceError: await this.once(['influences', influences], () => influenceError(model, influences)),
      warnings: [...model.warnings],
    };
    if (asset.influenceError > 0) {
      const percent = (asset.influenceError * 100).toPrecision(2);
      asset.warnings.push(
        `Keeping the heaviest ${influences} of each vertex's influences moves it by up to ${percent}% of size.`,
      );
    }
    if (technique.source === 'storage') asset.sourceClips = model.clips;
    if (technique.source === 'keyframes') {
      asset.keyframes = await this.once(['keyframes', maxError], () =>
        bakeKeyframes(model, { maxError }, onProgress),
      );
    }
    return asset;
  }

  private async geometry(
    { method, influences, gradients }: Settings,
    progress?: Progress,
  ): Promise<Geometry> {
    const { model } = this;
    const shape = { slots: influences, points: gradients === 'face' ? 'corners' : 'welded' } as const;
    const bare = await this.once(['geometry', shape], () => buildGeometry(model.meshes, shape));
    if (method.normals === 'fitted-factors') {
      return this.once(['fitted', shape, method], () =>
        groupPointsBySlots(fitFactors(model, bare, method, progress)),
      );
    }
    if (!usesFactors(method.normals)) return this.once(['plain', shape], () => groupPointsBySlots(bare));
    return this.once(['geometric', shape], () => groupPointsBySlots(withDeformFactors(bare, progress)));
  }

  /** Work that fails or is cancelled leaves nothing behind. The least recently used result goes first. */
  private async once<T>(what: unknown[], work: () => T | Promise<T>): Promise<T> {
    const key = JSON.stringify(what);
    const result = this.cache.has(key) ? (this.cache.get(key) as T) : await work();
    this.cache.delete(key);
    this.cache.set(key, result);
    if (this.cache.size > CACHE_SIZE) this.cache.delete(this.cache.keys().next().value!);
    return result;
  }
}
