// The host's own shaders: boxes that cast into and read Sinew's shadow map, and a tone-mapping pass.

struct Box {
  transform: mat4x4f,
  color: vec3f,
}

struct Frame {
  camera: mat4x4f,
  sun: mat4x4f,
  towardSun: vec3f,
  boxes: array<Box, 8>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var shadowDepth: texture_depth_2d;
@group(0) @binding(2) var shadowSampler: sampler_comparison;
@group(0) @binding(3) var picture: texture_2d<f32>;

struct Corner {
  @builtin(position) clip: vec4f,
  @location(0) world: vec3f,
  @location(1) normal: vec3f,
  @location(2) color: vec3f,
}

// A unit cube has six faces of two triangles each.
fn corner(vertex: u32, box: Box, viewProjection: mat4x4f) -> Corner {
  let face = vertex / 6;
  let bits = array(0u, 1, 2, 2, 1, 3)[vertex % 6];
  var normal = vec3f();
  normal[face % 3] = select(-1.0, 1.0, face < 3);
  let local = normal * 0.5 + normal.yzx * (f32(bits & 1) - 0.5) + normal.zxy * (f32(bits >> 1) - 0.5);
  let world = box.transform * vec4f(local, 1);
  return Corner(viewProjection * world, world.xyz, normalize((box.transform * vec4f(normal, 0)).xyz), box.color);
}

@vertex
fn fromSun(@builtin(vertex_index) vertex: u32, @builtin(instance_index) box: u32) -> Corner {
  return corner(vertex, frame.boxes[box], frame.sun);
}

@vertex
fn fromCamera(@builtin(vertex_index) vertex: u32, @builtin(instance_index) box: u32) -> Corner {
  return corner(vertex, frame.boxes[box], frame.camera);
}

@fragment
fn shade(in: Corner) -> @location(0) vec4f {
  let seen = frame.sun * vec4f(in.world + in.normal * 0.04, 1);
  let lit = textureSampleCompare(shadowDepth, shadowSampler, seen.xy * vec2f(0.5, -0.5) + 0.5, seen.z);
  return vec4f(in.color * (0.3 + 1.2 * lit * saturate(dot(in.normal, normalize(frame.towardSun)))), 1);
}

@vertex
fn cover(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(vertex & 1, vertex >> 1)) * 4 - 1, 0, 1);
}

@fragment
fn toneMap(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  let color = textureLoad(picture, vec2u(pixel.xy), 0).rgb;
  return vec4f(pow(1 - exp(-1.4 * color), vec3f(1 / 2.2)), 1);
}
