import type { Asset } from '../../bake/asset.ts';
import { RECORD_WORDS } from '../../gpu/mirror.ts';
import { AFFINE_SIZE } from '../../model/affine.ts';
import { createPoser } from '../../model/animate.ts';
import { DUAL_JOINT_SIZE, jointPivots, splitJoint } from '../../model/dual-quaternion.ts';
import { sampleClip, type Pose } from '../../model/pose.ts';
import { jointRows } from '../blend-shader.ts';
import type { Workspace } from '../source.ts';

/** Returns a function that poses the instance at an index from the file's own clips. Its result is reused. */
export function cpuSkeletons({ asset, instances }: Workspace): (index: number) => Pose {
  const clips = asset.sourceClips ?? [];
  const poser = createPoser(asset.rig, (pose, clip, cycle) =>
    sampleClip(pose, asset.rig, clips[clip], cycle * (clips[clip]?.duration ?? 0)),
  );
  return (index) => poser(instances.playbacks, index * RECORD_WORDS, instances.now);
}

/** Returns a function that writes a pose's joints as the rows that the asset's blend reads. */
export function paletteWriter(asset: Asset): (out: Float32Array, at: number, pose: Pose) => void {
  if (asset.method.blend === 'lbs') return (out, at, pose) => out.set(pose.joints, at);
  const pivots = jointPivots(asset.rig.palette);
  const floats = jointRows(asset) * 4;
  const split = new Float64Array(DUAL_JOINT_SIZE);
  return (out, at, pose) => {
    for (let joint = 0; joint < pivots.length / 3; joint++) {
      splitJoint(split, 0, pose.joints, joint * AFFINE_SIZE, pivots, joint * 3);
      for (let k = 0; k < floats; k++) out[at + joint * floats + k] = split[k];
    }
  };
}
