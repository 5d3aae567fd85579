import type { Model } from '../model/model.ts';
import { invalidFile } from './problems.ts';

/** A new model with the donors' clips appended, matched by joint name. */
export function attachClips(model: Model, donors: Model[]): Model {
  const clips = donors.flatMap((donor) =>
    donor.clips.map((clip) => {
      const tracks = clip.tracks
        .filter((track) => track.path !== 'weight')
        .map((track) => ({
          ...track,
          target: model.skeleton.names.indexOf(donor.skeleton.names[track.target]),
        }))
        .filter((track) => track.target >= 0);
      if (tracks.length === 0) throw invalidFile(`${donor.name}: No joint matches one of ${model.name}.`);
      return { ...clip, tracks };
    }),
  );
  return { ...model, clips: [...model.clips, ...clips] };
}
