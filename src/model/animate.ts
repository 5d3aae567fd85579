import { TRS_OFFSET, TRS_SIZE } from './model.ts';
import { CHANNEL, clipOf, cycleAt, fadeAt, type Records } from './playback.ts';
import { composePose, createPose, type Pose, type Rig } from './pose.ts';
import { dotQuaternions, normalizeQuaternion } from './quaternion.ts';

/** Fills the pose's `local` and `morphWeights`. `cycle` is the share of the clip's duration. */
export type ClipSampler = (pose: Pose, clip: number, cycle: number) => void;

/** Gives the pose of the playback record at `at`. The next call overwrites it. */
export type Poser = (records: Records, at: number, now: number) => Pose;

/** Plays records on the CPU as wgsl/pose/keyframes.wgsl does on the GPU. */
export function createPoser(rig: Rig, sample: ClipSampler): Poser {
  const pose = createPose(rig);
  const other = createPose(rig);
  return (records, at, now) => {
    sample(pose, clipOf(records, at), cycleAt(records, at, now));
    const fade = fadeAt(records, at, now);
    if (fade < 1) {
      sample(other, clipOf(records, at + CHANNEL.previous), cycleAt(records, at + CHANNEL.previous, now));
      for (let node = 0; node < rig.skeleton.parents.length; node++) mixNode(pose, other, node, 1 - fade);
      pose.morphWeights.forEach(
        (weight, i) => (pose.morphWeights[i] = weight * fade + other.morphWeights[i] * (1 - fade)),
      );
    }
    return composePose(pose, rig);
  };
}

function mixNode({ local }: Pose, other: Pose, node: number, share: number): void {
  const at = node * TRS_SIZE;
  const rotation = at + TRS_OFFSET.rotation;
  const hemisphere = dotQuaternions(local, rotation, other.local, rotation) < 0 ? -1 : 1;
  for (let i = at; i < at + TRS_SIZE; i++) {
    const sign = i >= rotation && i < rotation + 4 ? hemisphere : 1;
    local[i] += (sign * other.local[i] - local[i]) * share;
  }
  normalizeQuaternion(local, rotation);
}
