// The least that draws a lit crowd.

struct Scene {
  viewProjection: mat4x4f,
  towardLight: vec3f,
}

@group(0) @binding(0) var<uniform> scene: Scene;

struct Varyings {
  @builtin(position) clip: vec4f,
  @location(0) normal: vec3f,
}

@vertex
fn place(
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) row0: vec4f,
  @location(3) row1: vec4f,
  @location(4) row2: vec4f,
) -> Varyings {
  let rows = mat3x4f(row0, row1, row2);
  return Varyings(scene.viewProjection * vec4f(vec4f(position, 1) * rows, 1), vec4f(normal, 0) * rows);
}

@fragment
fn shade(in: Varyings) -> @location(0) vec4f {
  return vec4f(vec3f(0.2 + 0.8 * max(dot(normalize(in.normal), scene.towardLight), 0)), 1);
}
