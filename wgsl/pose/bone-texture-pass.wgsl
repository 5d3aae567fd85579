// Decodes each joint of each instance once, into the palette texture.

@group(0) @binding(2) var<storage> records: array<InstanceRecord>;

@compute @workgroup_size(64)
fn decodeJoints(@builtin(global_invocation_id) thread: vec3u) {
  if (thread.x < clock.instanceCount && records[thread.x].tags.w != CULLED) {
    storeJointRows(thread.x, thread.y, decodeJoint(unpackCursor(records[thread.x].cursor), thread.y));
  }
}
