// Two crowds as guests in a renderer that has its own device, geometry, pass and conventions.
import { Crowd, loadAsset, ShadowMap } from 'sinew-webgpu';
import { mat4 } from 'wgpu-matrix';
import { createRenderer, TARGET } from './renderer.js';
import toon from './toon.wgsl?raw';

const device = await (await navigator.gpu.requestAdapter()).requestDevice();
const canvas = document.querySelector('canvas');
const light = { direction: [0.5, 0.75, 0.45] };
const shadows = new ShadowMap(device, { size: 1024 });
const renderer = createRenderer(device, canvas, shadows, light.direction);

const [hero, cactus] = await Promise.all([
  loadAsset('../characters/hero.glb', { technique: 'keyframes/dqs/fitted-factors/compute' }),
  loadAsset('../characters/cactus.glb', { technique: 'vertex-texture' }),
]);

const heroes = await Crowd.create(device, hero, { ...TARGET, capacity: 12, shadows });
const walkers = Array.from({ length: 11 }, (_, i) => heroes.add({ clip: 'walk', time: i * 0.3 }));
const host = heroes.add({ clip: 'wave', position: [0, 0, 1] });

const rimColor = device.createBuffer({ size: 16, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
device.queue.writeBuffer(rimColor, 0, Float32Array.of(1.5, 0.5, 0.1));
const shading = { wgsl: toon, resources: { rimColor } };
const cacti = await Crowd.create(device, cactus, { ...TARGET, capacity: 7, shadows, shading });
for (let i = 0; i < 7; i++) cacti.add({ position: [i * 2 - 6, 0, -5.5], rotation: i, time: i * 0.4 });

const position = [0, 4.5, 10];
// Near and far change places: depth is reversed.
const lens = mat4.perspectiveReverseZ(0.65, canvas.width / canvas.height, 0.1);
const camera = { position, viewProjection: mat4.mul(lens, mat4.lookAt(position, [0, 0.6, 0], [0, 1, 0])) };

const floor = renderer.addBox([0.42, 0.36, 0.27]);
mat4.scale(mat4.translation([0, -0.1, -1]), [15, 0.2, 12], floor);
const crate = renderer.addBox([0.1, 0.2, 0.6]);
mat4.translation([-1.7, 0.5, 0.3], crate);
const prop = renderer.addBox([1, 0.02, 0.02]);

requestAnimationFrame(function frame(ms) {
  const time = ms / 1000;
  walkers.forEach((id, i) => {
    const angle = time * 0.25 + (i / walkers.length) * 2 * Math.PI;
    heroes.place(id, {
      position: [4 * Math.sin(angle), 0, 4 * Math.cos(angle)],
      rotation: angle + Math.PI / 2,
    });
  });

  const encoder = device.createCommandEncoder();
  for (const crowd of [heroes, cacti]) crowd.update(encoder, { time, camera, light, height: canvas.height });

  heroes.jointTransform(host, 'hand.L', prop);
  mat4.uniformScale(prop, 0.3, prop);

  shadows.render(encoder, [heroes, cacti, renderer], { center: [0, 0, -1], radius: 10, ...light });
  renderer.render(encoder, camera, (pass) => {
    heroes.draw(pass);
    cacti.draw(pass);
  });
  device.queue.submit([encoder.finish()]);
  requestAnimationFrame(frame);
});
