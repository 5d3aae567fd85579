// Samples one node for each request.

struct Trs { translation: vec3f, rotation: vec4f, scale: vec3f }

@group(0) @binding(0) var<storage, read> keyframes: array<u32>;
// Clip, cycle, node.
@group(0) @binding(1) var<storage, read> requests: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> results: array<Trs>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&requests)) {
    let request = requests[id.x];
    results[id.x] = sampleNode(openClip(u32(request.x), request.y), u32(request.z));
  }
}
