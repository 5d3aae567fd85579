import type { Asset } from '../bake/asset.ts';
import type { GpuContext } from '../gpu/context.ts';
import type { Resources } from '../gpu/program.ts';
import type { Geometry, Part } from '../prepare/geometry.ts';
import { drawShader, INSTANCE_LAYOUT } from '../skinning/draw-shader.ts';
import type { Feed } from '../skinning/source.ts';
import { targetState, type TargetFormat } from './scene.ts';
import { usesAlphaCoverage, type Shading } from './shading.ts';

export type DrawEncoder = GPURenderPassEncoder | GPURenderBundleEncoder;

export interface PainterSetup {
  gpu: GpuContext;
  asset: Asset;
  shading: Shading;
  target: TargetFormat;
  /** The bindings of wgsl/shade/scene.wgsl. */
  scene: Resources;
}

/** Draws one geometry from one feed: a pipeline and an instanced draw for each material. */
export class MeshPainter {
  readonly shading: Shading;
  private readonly indices: GPUBuffer;
  private readonly instanceStride?: number;
  private readonly indexFormat: GPUIndexFormat;
  private readonly vertexBuffers: GPUBuffer[];
  private readonly parts: (Part & { pipeline: GPURenderPipeline; groups: GPUBindGroup[] })[];

  constructor({ gpu, asset, shading, target, scene }: PainterSetup, geometry: Geometry, feed: Feed) {
    this.shading = shading;
    const short = geometry.points.length < 0xffff;
    const indices = short
      ? new Uint16Array(geometry.indices.length + (geometry.indices.length % 2))
      : geometry.indices;
    if (short) indices.set(geometry.indices);
    this.indices = gpu.buffer('indices', GPUBufferUsage.INDEX, indices);
    this.instanceStride = feed.instanceStride;
    this.indexFormat = short ? 'uint16' : 'uint32';

    const streams = [feed, ...(shading.surface ? [shading.surface(geometry)] : [])];
    this.vertexBuffers = streams.map((stream) => stream.vertices);
    const buffers = [INSTANCE_LAYOUT, ...streams.map((stream) => stream.layout)];
    const { depthStencil, multisample } = targetState(target);

    this.parts = geometry.parts.map((part) => {
      const material = asset.materials[part.material];
      const resources = { ...scene, ...feed.resources, ...shading.resources(material) };
      const program = gpu.program(drawShader(feed.shader, shading.shader(material)), resources);
      const { module, layout } = program;
      const pipeline = gpu.device.createRenderPipeline({
        layout,
        vertex: { module, buffers },
        fragment: { module, targets: [{ format: target.colorFormat }] },
        // A mirroring joint reverses the winding of some triangles in some poses, so none can be culled.
        primitive: { cullMode: material.doubleSided || asset.survey.mirrors ? 'none' : 'back' },
        depthStencil,
        multisample: { ...multisample, alphaToCoverageEnabled: usesAlphaCoverage(material, target) },
      });
      return { ...part, pipeline, groups: program.bind(resources) };
    });
  }

  /** Draws `count` instances whose records start `offset` bytes into `records`. Returns the draw calls. */
  draw(pass: DrawEncoder, records: GPUBuffer, offset: number, count: number): number {
    const { instanceStride } = this;
    pass.setIndexBuffer(this.indices, this.indexFormat);
    pass.setVertexBuffer(0, records, offset);
    this.vertexBuffers.forEach((buffer, slot) => pass.setVertexBuffer(slot + 1, buffer));
    for (const { pipeline, groups, indexCount, firstIndex } of this.parts) {
      pass.setPipeline(pipeline);
      groups.forEach((group, index) =>
        pass.setBindGroup(index, group, index === 1 && instanceStride ? [0] : []),
      );
      if (!instanceStride) pass.drawIndexed(indexCount, count, firstIndex);
      for (let instance = 0; instanceStride && instance < count; instance++) {
        pass.setBindGroup(1, groups[1], [instance * instanceStride]);
        pass.drawIndexed(indexCount, 1, firstIndex, 0, instance);
      }
    }
    return this.parts.length * (instanceStride ? count : 1);
  }
}
