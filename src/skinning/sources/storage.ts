import { jointRows } from '../blend-shader.ts';
import type { SourceModule } from '../source.ts';
import { cpuSkeletons, paletteWriter } from './cpu-skeletons.ts';

export const shaders: SourceModule['shaders'] = () => ({
  pose: { modules: ['pose/palette-buffer'] },
  passes: [],
});

/** Skeletons on the CPU, and every palette in one storage buffer that goes up whole on each frame. */
export const createSource: SourceModule['createSource'] = (workspace) => {
  const { gpu, asset, instances, capacity } = workspace;
  const floatsPerInstance = asset.rig.palette.nodes.length * jointRows(asset) * 4;
  const palettes = gpu.buffer('joint palettes', GPUBufferUsage.STORAGE, capacity * floatsPerInstance * 4);
  const staged = new Float32Array(capacity * floatsPerInstance);
  const poseOf = cpuSkeletons(workspace);
  const writePalette = paletteWriter(asset);
  return {
    resources: { palettes },
    update() {
      for (let index = 0; index < instances.count; index++)
        writePalette(staged, index * floatsPerInstance, poseOf(index));
      gpu.write(palettes, staged, instances.count * floatsPerInstance * 4);
    },
  };
};
