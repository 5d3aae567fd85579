import type { TextureOptions } from '../bake/texture-options.ts';
import type { View } from '../measure/error-view.ts';
import type { Technique } from '../model/methods.ts';
import type { Model } from '../model/model.ts';
import type { ModelChoice } from './source.ts';

export type Baking = Partial<TextureOptions>;

/** Everything that the user chooses. */
export interface Settings {
  model: ModelChoice;
  technique: Technique;
  baking?: Baking;
  view: View;
  /** An index in file order, or every clip shared out over the crowd. */
  clip: number | 'mixed';
  /** Until the user gives one, as many as the device can carry. */
  count?: number;
}

export const MOST_INSTANCES = 100_000;

const COMFORTABLE = {
  software: { triangles: 100_000, columns: 3 },
  hardware: { triangles: 2_000_000, columns: 15 },
};

/** A full square of instances that the adapter can carry. */
export function startingCount(model: Model, software: boolean): number {
  const triangles = model.meshes.reduce((sum, mesh) => sum + mesh.indices.length / 3, 0);
  const most = COMFORTABLE[software ? 'software' : 'hardware'];
  const columns = Math.sqrt(most.triangles / triangles);
  return Math.min(Math.max(Math.floor(columns), 1), most.columns) ** 2;
}
