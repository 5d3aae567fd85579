import { describeAdapter } from '../gpu/device.ts';
import { MOST_ERROR_INSTANCES, viewShading } from '../measure/error-view.ts';
import { formatTechnique } from '../model/methods.ts';
import type { Progress } from '../model/progress.ts';
import { Crowd } from '../render/crowd.ts';
import { formation, type FormationOptions } from '../render/formation.ts';
import type { TargetFormat } from '../render/scene.ts';
import type { AssetJob, Prepared } from './asset-job.ts';
import { bakingFor } from './baking-controls.ts';
import { startingCount, type Settings } from './settings.ts';
import { isSource, nameOf, type ModelChoice } from './source.ts';
import { prepareInWorker } from './worker-client.ts';

/** Settings, and the crowd that was built from them. */
export interface Shown extends Prepared {
  settings: Settings;
  layout: FormationOptions;
  crowd: Crowd;
  warnings: string[];
}

export interface StateListener {
  onProgress: Progress;
  /** The latest request has succeeded, failed or been cancelled, and `shown` is what the page now has. */
  onSettled(shown: Shown | undefined, error?: unknown): void;
}

/**
 * Turns settings into a crowd. The old crowd stays until the new one is whole, so a failure loses nothing, and
 * a request takes over from any that is still under way.
 */
export class LabState {
  shown?: Shown;
  /** What is being built, or else what is shown. */
  wanted: Settings;
  private readonly device: GPUDevice;
  private readonly format: TargetFormat;
  private readonly listener: StateListener;
  private pending?: AbortController;

  constructor(device: GPUDevice, format: TargetFormat, settings: Settings, listener: StateListener) {
    this.device = device;
    this.format = format;
    this.wanted = settings;
    this.listener = listener;
  }

  async request(change: Partial<Settings> = {}): Promise<void> {
    if (isSource(change.model)) change = { ...change, model: { ...change.model, onto: this.current() } };
    this.pending?.abort();
    const { signal } = (this.pending = new AbortController());
    this.wanted = { ...this.wanted, ...change };
    try {
      const next = await this.build(this.wanted, signal);
      if (signal.aborted) return next.crowd.destroy();
      this.shown?.crowd.destroy();
      this.shown = next;
      this.settle();
    } catch (error) {
      if (!signal.aborted) this.settle(error);
    }
  }

  cancel(): void {
    this.pending?.abort();
    this.settle();
  }

  /** What clips are added to: the model on its way if there is one, and otherwise the one shown. */
  private current(): ModelChoice | undefined {
    const { shown, wanted } = this;
    if (shown?.settings.model === wanted.model) return { model: shown.model, baked: shown.baked };
    return this.pending && wanted.model;
  }

  private settle(error?: unknown): void {
    this.pending = undefined;
    this.wanted = this.shown?.settings ?? this.wanted;
    this.listener.onSettled(this.shown, error);
  }

  private async build(settings: Settings, signal: AbortSignal): Promise<Shown> {
    const onProgress: Progress = (step, fraction) => {
      if (!signal.aborted) this.listener.onProgress(step, fraction);
    };
    const { model, baked, asset } = await this.prepare(settings, signal, onProgress);
    if (asset === baked) settings = { ...settings, technique: baked.technique, baking: {} };
    // Files are read once: they may change on disk, and clips must stay with the model that took them.
    if (isSource(settings.model)) settings = { ...settings, model: { model, baked } };
    signal.throwIfAborted();
    onProgress('Building the crowd', 0);
    const asked = settings.count ?? startingCount(model, describeAdapter(this.device.adapterInfo).software);
    const count = settings.view === 'error' ? Math.min(asked, MOST_ERROR_INSTANCES) : asked;
    const clips = settings.clip === 'mixed' ? [...asset.clips.keys()] : [settings.clip];
    const layout = { count, clips, varied: true };
    const instances = formation(asset, layout);
    const warnings = [...asset.warnings];
    const onWarning = (message: string): void => void warnings.push(message);
    const shading = await viewShading(settings.view, model, asset);
    const crowd = await Crowd.create(this.device, asset, {
      ...this.format,
      capacity: count,
      ...shading,
      onWarning,
    });
    try {
      for (const instance of instances) crowd.add(instance);
    } catch (error) {
      crowd.destroy();
      throw error;
    }
    return { settings, model, baked, asset, layout, crowd, warnings };
  }

  /** Repeats only the work that the change calls for. */
  private async prepare(settings: Settings, signal: AbortSignal, onProgress: Progress): Promise<Prepared> {
    const { model } = settings;
    const options = prepareOptionsOf(settings);
    const kept = this.shown?.settings.model === model ? this.shown : undefined;
    if (kept && JSON.stringify(prepareOptionsOf(kept.settings)) === JSON.stringify(options)) return kept;
    onProgress(`Loading ${nameOf(model)}`, 0);
    const input = kept ? { model: kept.model, baked: kept.baked } : model;
    return prepareInWorker({ input, page: location.href, options, adoptBaked: !kept }, signal, onProgress);
  }
}

function prepareOptionsOf({ technique, baking = {} }: Settings): AssetJob['options'] {
  return { technique: formatTechnique(technique), ...bakingFor(technique.source, baking) };
}
