import type { CharacterName } from '../characters/index.ts';
import type { Technique } from '../model/methods.ts';
import type { Model } from '../model/model.ts';

/** Everything that the user chooses. */
export interface Settings {
  model: CharacterName | File;
  technique: Technique;
  /** An index in file order, or every clip shared out over the crowd. */
  clip: number | 'mixed';
  /** Until the user gives one, as many as the device can carry. */
  count?: number;
}

export const MOST_INSTANCES = 100_000;

const COMFORTABLE_TRIANGLES = { software: 100_000, hardware: 2_000_000 };
const MOST_STARTING_COLUMNS = 15;

/** A full square of instances that should animate smoothly. */
export function startingCount(model: Model, software: boolean): number {
  const triangles = model.meshes.reduce((sum, mesh) => sum + mesh.indices.length / 3, 0);
  const columns = Math.sqrt(COMFORTABLE_TRIANGLES[software ? 'software' : 'hardware'] / triangles);
  return Math.min(Math.max(Math.floor(columns), 1), MOST_STARTING_COLUMNS) ** 2;
}
