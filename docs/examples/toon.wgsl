// Takes the place of Sinew's lighting: two tones and a rim. `scene` and `Surface` are Sinew's.

@group(3) @binding(0) var<uniform> rimColor: vec3f;

fn shadeSurface(surface: Surface) -> vec3f {
  let lit = step(0.25, dot(surface.normal, scene.towardLight) * surface.sunlight);
  let rim = step(dot(surface.normal, normalize(scene.eye - surface.position)), 0.4);
  return mix(surface.color * (scene.skyColor + scene.lightColor * lit), rimColor, rim);
}
