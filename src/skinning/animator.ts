import type { Asset } from '../bake/asset.ts';
import type { GpuContext, PassTimer } from '../gpu/context.ts';
import { Mirror } from '../gpu/mirror.ts';
import type { InstanceTable } from './instances.ts';
import { withMorphWeights } from './morphs.ts';
import type { Feed, Source, SourceModule, Workspace } from './source.ts';
import { ComputeStage } from './stages/compute.ts';
import { slotGroups } from './stages/slot-groups.ts';
import { vertexStageFeed } from './stages/vertex.ts';

export interface AnimatorOptions {
  capacity: number;
  /** Whether anything downstream reads tangents. */
  tangents: boolean;
  /** The most that the compute stage may keep of skinned points, in bytes. */
  skinningBudget: number;
}

export const DEFAULT_SKINNING_BUDGET = 128 * 2 ** 20;

/** The GPU side of a technique: takes a table of instances to posed points that a draw can read. */
export class Animator {
  /** The `InstanceRecord`s, for use as an instance-stepped vertex buffer. */
  readonly records: GPUBuffer;
  readonly feed: Feed;
  /** At the compute stage, where `feed` holds one batch at a time. */
  readonly stage?: ComputeStage;
  private readonly workspace: Workspace;
  private readonly source: Source;
  private readonly mirrors: Mirror[];
  private readonly lengths: GPUBuffer;
  private readonly clock = new Uint32Array(3);
  private readonly clockFloats = new Float32Array(this.clock.buffer);

  /** `module` is the one that `loadSource` gives for the asset's source. */
  constructor(
    gpu: GpuContext,
    asset: Asset,
    module: SourceModule,
    instances: InstanceTable,
    options: AnimatorOptions,
  ) {
    const { capacity, tangents } = options;
    const placements = new Mirror(gpu, 'instance records', instances.placements, capacity);
    const playbacks = new Mirror(gpu, 'playback records', instances.playbacks, capacity);
    const clock = gpu.buffer('clock', GPUBufferUsage.UNIFORM, 16);
    this.mirrors = [placements, playbacks];
    this.records = placements.buffer;
    this.lengths = gpu.buffer('list lengths', GPUBufferUsage.STORAGE, 4);
    const buffers = { clock, playbacks: playbacks.buffer, records: this.records };
    this.workspace = { gpu, asset, instances, capacity, tangents, buffers };
    this.source = withMorphWeights(module.createSource(this.workspace), this.workspace);

    const pose = { shader: module.shaders(asset, tangents).pose, resources: this.source.resources };
    if (this.source.feed) {
      this.feed = this.source.feed(0);
    } else if (asset.technique.stage === 'compute') {
      const list = { records: this.records, lengths: this.lengths, index: 0, capacity };
      this.stage = new ComputeStage(this.workspace, 0, pose, list, options.skinningBudget);
      this.feed = this.stage.output.feed;
    } else {
      const { influences } = slotGroups(asset.levels[0].geometry.skin).at(-1)!;
      this.feed = {
        ...vertexStageFeed(this.workspace, 0, pose, influences),
        instanceStride: this.source.instanceStride,
      };
    }
  }

  /** Instances that one draw can take. */
  get batchSize(): number {
    return this.stage?.batchSize ?? this.workspace.capacity;
  }

  /** Uploads what changed, poses every instance at `instances.now`, and skins the first batch. */
  update(encoder: GPUCommandEncoder, timer?: PassTimer): void {
    const { gpu, instances, buffers } = this.workspace;
    const { count, now } = instances;
    for (const mirror of this.mirrors) mirror.flush(count);
    if (count === 0) return;
    if (count !== this.clock[2]) gpu.write(this.lengths, Uint32Array.of(count));
    this.clock[0] = Math.floor(now);
    this.clockFloats[1] = now - Math.floor(now);
    this.clock[2] = count;
    gpu.write(buffers.clock, this.clock);
    this.source.update?.(encoder, timer);
    this.skin(encoder, 0, timer);
  }

  /** Replaces the batch that `feed` holds. */
  skin(encoder: GPUCommandEncoder, batch: number, timer?: PassTimer): void {
    if (!this.stage) return;
    const pass = encoder.beginComputePass({ timestampWrites: timer?.('skin') });
    this.stage.record(pass, batch, this.workspace.instances.count);
    pass.end();
  }
}
