import type { Asset } from '../bake/asset.ts';
import { loadShaderFeatures } from '../gpu/wgsl.ts';
import { loadSource, type SourceModule } from './source.ts';
import type * as Compute from './stages/compute.ts';
import type * as Recompute from './stages/recompute.ts';

/** An asset's source, and the parts that only some techniques have. */
export interface TechniqueCode extends SourceModule {
  compute?: typeof Compute;
  recompute?: typeof Recompute;
}

/** Downloads what the asset's technique needs, and the WGSL of any further `features`, all at once. */
export async function loadTechnique(asset: Asset, features: string[] = []): Promise<TechniqueCode> {
  const { source, normals, stage } = asset.technique;
  const ahead = stage === 'compute';
  const [module, compute, recompute] = await Promise.all([
    loadSource(source),
    ahead ? import('./stages/compute.ts') : undefined,
    ahead && normals === 'recomputed' ? import('./stages/recompute.ts') : undefined,
    loadShaderFeatures([
      ...Object.values(asset.technique),
      asset.morphCurves ? 'morphs' : '',
      asset.boneTexture?.encoding ?? '',
      ...features,
    ]),
  ]);
  return { ...module, compute, recompute };
}
