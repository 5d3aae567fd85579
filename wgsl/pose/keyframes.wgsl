// Poses every instance from compressed local-space keys. A thread walks one chain of one instance, from the
// root to a leaf. Nodes near the root are thus sampled more than once, which is the price of needing no
// barrier, no scratch memory and no limit on the number of joints.

struct Trs {
  translation: vec3f,
  rotation: vec4f,
  scale: vec3f,
}

const NONE = 0xffffu;

@group(0) @binding(2) var<storage> keyframes: array<u32>;
// Chain c is the steps from chains[c] up to chains[c + 1]. A step's low half is the node to descend to, and
// its high half the joint to store there. Either may be NONE.
@group(0) @binding(3) var<storage> chains: array<u32>;

fn mixTrs(a: Trs, b: Trs, t: f32) -> Trs {
  return Trs(mix(a.translation, b.translation, t), nlerp(a.rotation, b.rotation, t), mix(a.scale, b.scale, t));
}

fn matrixOfTrs(trs: Trs) -> mat3x4f {
  let r = rotationMatrix(trs.rotation);
  return affine(mat3x3f(r[0] * trs.scale.x, r[1] * trs.scale.y, r[2] * trs.scale.z), trs.translation);
}

@compute @workgroup_size(64)
fn poseChains(@builtin(global_invocation_id) thread: vec3u) {
  let instance = thread.x;
  if (instance >= clock.instanceCount) {
    return;
  }
  let playback = playbacks[instance];
  let fade = fadeOf(playback);
  let current = openClip(clipOf(playback.current), cycleOf(playback.current));
  let previous = openClip(clipOf(playback.previous), cycleOf(playback.previous));

  var world = mat3x4f(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);
  let end = chains[thread.y + 1];
  for (var i = chains[thread.y]; i < end; i++) {
    let node = chains[i] & NONE;
    let joint = chains[i] >> 16;
    if (node != NONE) {
      var local = sampleNode(current, node);
      if (fade < 1) {
        local = mixTrs(sampleNode(previous, node), local, fade);
      }
      world = multiplyAffine(world, matrixOfTrs(local));
    }
    if (joint != NONE) {
      storeJoint(instance, joint, world);
    }
  }
}
