import type { Asset } from '../bake/asset.ts';
import { describeAdapter } from '../gpu/device.ts';
import { FrameTimer, type FrameTiming, type TimerKind } from '../gpu/timer.ts';
import type { Progress } from '../model/progress.ts';
import { WHOLE_CROWD, type CrowdOptions } from '../render/crowd-options.ts';
import { Crowd } from '../render/crowd.ts';
import { formation, formationBounds } from '../render/formation.ts';
import { orbitAround, orbitCamera } from '../render/orbit.ts';
import { Viewport } from '../render/viewport.ts';

export interface Contender {
  /** The technique as the user typed it. */
  label: string;
  asset: Asset;
}

export interface BenchOptions extends Pick<CrowdOptions, 'shading' | 'decodeImage' | 'onWarning'> {
  instances: readonly number[];
  width: number;
  height: number;
  sampleCount: number;
  clip?: number;
  /** Timed frames for each technique and count. */
  frames: number;
  onProgress?: Progress;
}

/** Medians per frame. */
export interface BenchRow {
  technique: string;
  instances: number;
  gpuMs: number | null;
  cpuMs: number;
  frameMs: number;
  drawCalls: number;
  uploadBytes: number;
  /** Frames whose timestamps made no sense. */
  droppedSamples: number;
}

export interface BenchResult {
  adapter: string;
  software: boolean;
  timer: TimerKind;
  rows: BenchRow[];
}

const WARM_UP_FRAMES = 3;

/** Times the contenders on one scene, taking turns frame by frame so that drift hits them all alike. */
export async function runBench(
  device: GPUDevice,
  contenders: readonly Contender[],
  options: BenchOptions,
): Promise<BenchResult> {
  const timer = new FrameTimer(device);
  const viewport = new Viewport(device, options);
  const rows: BenchRow[] = [];
  try {
    for (const count of options.instances)
      rows.push(...(await timeCount(device, timer, viewport, contenders, count, options)));
  } finally {
    timer.destroy();
    viewport.destroy();
  }
  const { name, software } = describeAdapter(device.adapterInfo);
  return { adapter: name, software, timer: timer.kind, rows };
}

async function timeCount(
  device: GPUDevice,
  timer: FrameTimer,
  viewport: Viewport,
  contenders: readonly Contender[],
  count: number,
  options: BenchOptions,
): Promise<BenchRow[]> {
  const layout = { count, clips: [options.clip ?? 0] };
  const aspect = viewport.width / viewport.height;
  const camera = orbitCamera(
    orbitAround(formationBounds(contenders[0].asset, layout), aspect, 0, 0.6),
    aspect,
  );
  const crowds: Crowd[] = [];
  try {
    for (const { asset } of contenders) {
      const crowd = await Crowd.create(device, asset, {
        ...WHOLE_CROWD,
        ...options,
        ...viewport.format,
        capacity: count,
      });
      crowds.push(crowd);
      for (const instance of formation(asset, layout)) crowd.add(instance);
    }
    const timings = crowds.map((): FrameTiming[] => []);
    for (let frame = -WARM_UP_FRAMES; frame < options.frames; frame++) {
      options.onProgress?.(`Timing ${count} instances`, Math.max(frame, 0) / options.frames);
      for (const [index, crowd] of crowds.entries()) {
        const timing = await timer.measure((encoder, passTimer) =>
          viewport.render(encoder, crowd, { time: frame / 30, camera, timer: passTimer }),
        );
        if (frame >= 0) timings[index].push(timing);
      }
    }
    return crowds.map((crowd, index) => {
      const gpuTimes = timings[index].flatMap(({ gpuMs }) => gpuMs ?? []);
      return {
        technique: contenders[index].label,
        instances: count,
        gpuMs: gpuTimes.length ? median(gpuTimes) : null,
        cpuMs: median(timings[index].map(({ cpuMs }) => cpuMs)),
        frameMs: median(timings[index].map(({ frameMs }) => frameMs)),
        drawCalls: crowd.stats.drawCalls,
        uploadBytes: crowd.stats.uploadBytes,
        droppedSamples: options.frames - gpuTimes.length,
      };
    });
  } finally {
    for (const crowd of crowds) crowd.destroy();
  }
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
