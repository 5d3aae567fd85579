import { hasNormalMap, type Asset } from '../bake/asset.ts';
import { GpuContext, type PassTimer } from '../gpu/context.ts';
import { RECORD_BYTES } from '../gpu/mirror.ts';
import { Animator, DEFAULT_SKINNING_BUDGET } from '../skinning/animator.ts';
import {
  InstanceTable,
  type InstanceOptions,
  type Placement,
  type PlayOptions,
} from '../skinning/instances.ts';
import { loadSource } from '../skinning/source.ts';
import { decodeImages } from './materials.ts';
import { MeshPainter } from './mesh-painter.ts';
import { SCENE_FLOATS, writeScene, type Camera, type Light, type TargetFormat } from './scene.ts';
import { createShading, type ShadingFactory, type ShadingName } from './shading.ts';
import { decodeInBrowser, type ImageDecoder } from './textures.ts';

export interface CrowdOptions extends TargetFormat {
  /** The most instances that it can hold. */
  capacity: number;
  /** Default `pbr`. */
  shading?: ShadingName | ShadingFactory;
  /** The most that the compute stage may keep of skinned vertices, in bytes. Default 128 MiB. */
  skinningBudget?: number;
  /** Default: the browser's `createImageBitmap`. */
  decodeImage?: ImageDecoder;
  /** Told of each image that could not be used. Default `console.warn`. */
  onWarning?: (message: string) => void;
}

export interface FrameOptions {
  /** The clock, in seconds. Any origin will do. */
  time: number;
  camera: Camera;
  light?: Partial<Light>;
  /** Asked for the timestamp writes of each pass that the crowd records. */
  timer?: PassTimer;
}

/** What the last frame cost, and what the crowd holds. */
export interface CrowdStats {
  drawCalls: number;
  uploadBytes: number;
  gpuBytes: number;
}

/** Any number of one character, each with its own place and clip. */
export class Crowd {
  readonly asset: Asset;
  private readonly gpu: GpuContext;
  private readonly instances: InstanceTable;
  private readonly animator: Animator;
  private readonly painter: MeshPainter;
  private readonly sceneBuffer: GPUBuffer;
  private readonly scene = new Float32Array(SCENE_FLOATS);
  private drawCalls = 0;

  static async create(device: GPUDevice, asset: Asset, options: CrowdOptions): Promise<Crowd> {
    const { capacity, shading = 'pbr', skinningBudget = DEFAULT_SKINNING_BUDGET } = options;
    const { decodeImage = decodeInBrowser, onWarning = console.warn } = options;
    const textured = typeof shading === 'string' && shading !== 'lambert';
    const source = await loadSource(asset.technique.source);
    const images = textured
      ? await decodeImages(asset, decodeImage, device.limits.maxTextureDimension2D, onWarning)
      : new Map();
    const gpu = new GpuContext(device);
    return gpu.build(() => {
      const instances = new InstanceTable(asset.clips, 0);
      const tangents = textured && hasNormalMap(asset);
      const animator = new Animator(gpu, asset, source, instances, { capacity, tangents, skinningBudget });
      instances.grow(capacity);
      const scene = gpu.buffer('scene', GPUBufferUsage.UNIFORM, SCENE_FLOATS * 4);
      const setup = {
        gpu,
        asset,
        target: options,
        scene: { scene },
        shading:
          typeof shading === 'string'
            ? createShading(gpu, shading, asset, options, images)
            : shading({ gpu, target: options, instances }),
      };
      return new Crowd(
        gpu,
        asset,
        instances,
        animator,
        new MeshPainter(setup, asset.levels[0].geometry, animator.feed),
        scene,
      );
    });
  }

  private constructor(
    gpu: GpuContext,
    asset: Asset,
    instances: InstanceTable,
    animator: Animator,
    painter: MeshPainter,
    scene: GPUBuffer,
  ) {
    this.gpu = gpu;
    this.asset = asset;
    this.instances = instances;
    this.animator = animator;
    this.painter = painter;
    this.sceneBuffer = scene;
  }

  get count(): number {
    return this.instances.count;
  }

  get stats(): CrowdStats {
    return {
      drawCalls: this.drawCalls,
      uploadBytes: this.gpu.uploadedBytes,
      gpuBytes: this.gpu.allocatedBytes,
    };
  }

  add(options?: InstanceOptions): number {
    return this.instances.add(options);
  }

  remove(id: number): void {
    this.instances.remove(id);
  }

  place(id: number, placement: Placement): void {
    this.instances.place(id, placement);
  }

  /** Starts at the time of the last `update`. */
  play(id: number, clip: string | number | null, options?: PlayOptions): void {
    this.instances.play(id, clip, options);
  }

  /** Records the compute passes of a frame. Call it once for each submit, before the render pass. */
  update(encoder: GPUCommandEncoder, frame: FrameOptions): void {
    this.drawCalls = this.gpu.uploadedBytes = 0;
    this.instances.now = frame.time;
    this.gpu.write(this.sceneBuffer, writeScene(this.scene, frame.camera, frame.light));
    this.painter.shading.update?.();
    this.animator.update(encoder, frame.timer);
  }

  /**
   * Draws in passes of its own, one for each batch of the compute stage. `beginPass` opens each, and must load
   * the attachments for every one but the first.
   */
  drawInBatches(
    encoder: GPUCommandEncoder,
    beginPass: (first: boolean) => GPURenderPassEncoder,
    timer?: PassTimer,
  ): void {
    const { batchSize, records } = this.animator;
    for (let batch = 0; batch === 0 || batch * batchSize < this.count; batch++) {
      const first = batch * batchSize;
      if (batch > 0) this.animator.skin(encoder, batch, timer);
      const pass = beginPass(batch === 0);
      const count = Math.min(this.count - first, batchSize);
      if (count > 0) this.drawCalls += this.painter.draw(pass, records, first * RECORD_BYTES, count);
      pass.end();
    }
  }

  destroy(): void {
    this.gpu.destroy();
  }
}
