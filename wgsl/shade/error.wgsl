// A heat map of the angle between each vertex's normal and the truth, which the CPU supplies. It is unlit, so
// that a pixel's colour can be read off the legend.

// In model space, three numbers for each of the TRUE_POINTS of each instance.
@group(2) @binding(0) var<storage> trueNormals: array<f32>;
// The point under each vertex.
@group(2) @binding(1) var<storage> truePoints: array<u32>;
// In sRGB, evenly spaced from zero to HEAT_DEGREES.
@group(2) @binding(2) var<uniform> heatStops: array<vec4f, HEAT_STOPS>;

struct SurfaceInput {
  @builtin(vertex_index) vertex: u32,
}

struct Varyings {
  @builtin(position) clip: vec4f,
  @location(0) errorDegrees: f32,
}

fn emitVertex(world: SkinnedPoint, surface: SurfaceInput, record: InstanceRecord) -> Varyings {
  let at = (record.tags.x * TRUE_POINTS + truePoints[surface.vertex]) * 3;
  let truth = rotate(record.rotation, vec3f(trueNormals[at], trueNormals[at + 1], trueNormals[at + 2]));
  let normal = world.frame.normal;
  return Varyings(clipPosition(world.position), degrees(atan2(length(cross(normal, truth)), dot(normal, truth))));
}

fn heatColor(errorDegrees: f32) -> vec3f {
  let place = saturate(errorDegrees / HEAT_DEGREES) * (HEAT_STOPS - 1);
  let stop = min(u32(place), HEAT_STOPS - 2);
  return mix(heatStops[stop].rgb, heatStops[stop + 1].rgb, place - f32(stop));
}

@fragment
fn shadeFragment(in: Varyings) -> @location(0) vec4f {
  return vec4f(forTarget(decodeSrgb(heatColor(in.errorDegrees))), 1);
}
