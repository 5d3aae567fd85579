// For a mesh without morph targets.

fn morphPoint(rest: RestPoint, instance: Instance) -> RestPoint {
  return rest;
}
