/** The package. All that is exported here is a promise to its users; docs/library.md is the reference. */
export { loadAsset } from './library/load-asset.ts';
export { loadBakedAsset } from './library/load-baked-asset.ts';
export { chooseStage } from './measure/choose-stage.ts';
export { SinewError } from './model/errors.ts';
export { Crowd } from './render/crowd.ts';
export { ShadowMap } from './render/shadow-map.ts';

export type { Asset } from './bake/asset.ts';
export type { AssetSource, LoadOptions, SourceOptions } from './library/options.ts';
export type { StageOptions } from './measure/choose-stage.ts';
export type { SinewErrorCode } from './model/errors.ts';
export type { CrowdOptions, CustomShading, FrameOptions } from './render/crowd-options.ts';
export type { CrowdStats, SkinnedBuffers } from './render/crowd.ts';
export type { Camera, Light } from './render/scene.ts';
export type { ShadowCaster, ShadowRegion } from './render/shadow-map.ts';
export type { Placements, Plays } from './skinning/bulk.ts';
export type {
  ClipChoice,
  InstanceOptions,
  LayerOptions,
  Placement,
  PlayOptions,
  PoseEditor,
} from './skinning/instances.ts';
