// The angle between each vertex's normal and the truth, up to HEAT_DEGREES. Needs shade/truth and shade/heat.

fn emitVertex(world: SkinnedPoint, surface: SurfaceInput, record: InstanceRecord) -> Varyings {
  let truth = trueVector(surface.vertex, record);
  let normal = world.frame.normal;
  let angle = atan2(length(cross(normal, truth)), dot(normal, truth));
  return Varyings(clipPosition(world.position), degrees(angle) / HEAT_DEGREES);
}
