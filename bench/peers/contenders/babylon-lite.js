import * as lite from '@babylonjs/lite';
import { mat4 } from 'wgpu-matrix';

/** The engine is left-handed, and its loader mirrors a glTF's X axis. The rest of the scene follows. */
const MIRROR = mat4.scaling([-1, 1, 1]);
const mirrored = ([x, y, z]) => ({ x: -x, y, z });

/** Thin instances of baked bones. The material stays PBR, because the standard one ignores them. */
export async function create({ canvas, scene }) {
  const engine = await lite.createEngine(canvas, { msaaSamples: 1 });
  const world = lite.createSceneContext(engine);
  world.clearColor = { r: 0, g: 0, b: 0, a: 1 };

  const { position, target, fieldOfView, near, far } = scene.camera;
  world.camera = lite.createFreeCamera(mirrored(position), mirrored(target));
  Object.assign(world.camera, { fov: fieldOfView, nearPlane: near, farPlane: far });
  const { x, y, z } = mirrored(scene.towardLight);
  // Its one light that also reaches the far side.
  const light = lite.createHemisphericLight([x, y, z], 0.8);
  lite.addToScene(world, light);

  const container = await lite.loadGltf(engine, scene.url);
  // Without the clips, which the scene would go on playing on the CPU.
  for (const entity of container.entities) lite.addToScene(world, entity);
  const [mesh] = world.meshes;
  const baked = lite.bakeVat(engine, mesh, container.animationGroups);
  const playback = lite.attachVat(engine, mesh, baked);

  const [{ fromRow, frameCount, fps }] = Object.values(baked.clips);
  const plays = scene.instances.flatMap(({ phase }) => [fromRow, fromRow + frameCount - 1, phase * fps, fps]);
  const matrices = scene.instances.flatMap(({ matrix }) => [...mat4.mul(MIRROR, mat4.mul(matrix, MIRROR))]);
  lite.setThinInstances(mesh, Float32Array.from(matrices), scene.instances.length);
  playback.setInstances(Float32Array.from(plays));
  await lite.registerScene(world);

  let last = 0;
  return (time) => {
    playback.update(time - last);
    lite.renderFrame(engine, (time - last) * 1000);
    last = time;
  };
}
