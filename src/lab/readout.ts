import type { AdapterDescription } from '../gpu/device.ts';
import type { FrameTiming, TimerKind } from '../gpu/timer.ts';
import { formatTechnique } from '../model/methods.ts';
import type { Crowd } from '../render/crowd.ts';
import { element } from './dom.ts';

const REFRESH_MS = 400;

/** The live cost of a frame: means over a moment, since single frames flicker too fast to read. */
export class Readout {
  private timings: FrameTiming[] = [];
  private crowd?: Crowd;
  private refreshed = 0;

  constructor({ name, software }: AdapterDescription, timer: TimerKind) {
    const notes = [
      software ? 'This is a software adapter: its times say little about a real GPU.' : '',
      timer === 'wall-clock' ? 'It has no timestamp queries, so GPU time is by the wall clock.' : '',
    ];
    element('adapter').textContent = [`${name}.`, ...notes].join(' ').trim();
    if (timer === 'wall-clock') element('gpu-label').textContent = 'Wall ms';
  }

  record(crowd: Crowd, timing: FrameTiming): void {
    const changed = crowd !== this.crowd;
    if (changed) this.timings = [];
    this.crowd = crowd;
    this.timings.push(timing);
    if (!changed && performance.now() - this.refreshed < REFRESH_MS) return;
    this.refreshed = performance.now();

    const timings = this.timings.splice(0);
    const { name, technique } = crowd.asset;
    element('gpu-ms').textContent = formatMean(timings.flatMap(({ gpuMs }) => gpuMs ?? []));
    element('cpu-ms').textContent = formatMean(timings.map(({ cpuMs }) => cpuMs));
    element('draws').textContent = String(crowd.stats.drawCalls);
    element('drawn').textContent = `${crowd.count} × ${name}, ${formatTechnique(technique)}`;
  }
}

function formatMean(values: readonly number[]): string {
  if (values.length === 0) return '–';
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return mean.toFixed(mean < 10 ? 2 : mean < 100 ? 1 : 0);
}
