import type { Asset } from '../../bake/asset.ts';
import type { Camera } from '../../render/scene.ts';
import type { PrepareOptions } from '../../skinning/prepare-asset.ts';
import type { Lab } from '../shell/lab.ts';

/** What the selected viewport shows. */
export interface InspectedView {
  asset: Asset;
  /** What the asset was prepared with. A download repeats them without `onlyClip`. */
  options?: PrepareOptions;
  /** Null for the default pose. */
  clip: number | null;
  /** Seconds into the clip. */
  time: number;
}

export interface Inspectors {
  /** Call it in each frame, before `drawOverlay`. */
  update(view: InspectedView): void;
  /** Draws on a cleared canvas that lies over a viewport, whose instance stands at the origin. */
  drawOverlay(context: CanvasRenderingContext2D, camera: Camera, asset: Asset): void;
  destroy(): void;
}

export function openInspectors(_lab: Lab, _slots: { panel: HTMLElement; stage: HTMLElement }): Inspectors {
  return { update() {}, drawOverlay() {}, destroy() {} };
}
