import type { Lab } from '../shell/lab.ts';
import type { Pane } from './pane.ts';
import type { Subject } from './subject.ts';

/** Figures that change faster cannot be read. */
const LEAST_REST_MS = 300;
const MOST_REST_MS = 1500;
/** While the clock plays, measuring rests for this many times as long as it took, within those limits. */
const REST_FACTOR = 3;

export interface DrawnPose {
  viewports: { pane: Pane; subject: Subject }[];
  clip: number | null;
  time: number;
}

/** Keeps the viewports' figures up with what is drawn, without holding up the frames. */
export class LiveErrors {
  private readonly lab: Lab;
  private readonly isShown: (subject: Subject) => boolean;
  private readonly measuredAt = new WeakMap<Subject, string>();
  private waiting?: DrawnPose;
  private running = false;

  constructor(lab: Lab, isShown: (subject: Subject) => boolean) {
    this.lab = lab;
    this.isShown = isShown;
  }

  /** Poses that come too fast are skipped, but the last is always measured. */
  follow(pose: DrawnPose): void {
    this.waiting = pose;
    if (this.running) return;
    this.running = true;
    this.run()
      .catch((error: unknown) => this.lab.signal.aborted || this.lab.showError(error))
      .finally(() => (this.running = false));
  }

  private async run(): Promise<void> {
    for (let pose; (pose = this.waiting);) {
      this.waiting = undefined;
      const start = performance.now();
      await this.measure(pose);
      if (!this.lab.clock.playing) continue;
      const rest = Math.min(REST_FACTOR * (performance.now() - start), MOST_REST_MS);
      const end = performance.now() + rest;
      do await new Promise((resolve) => setTimeout(resolve, LEAST_REST_MS));
      while (this.lab.clock.playing && performance.now() < end);
    }
  }

  /** The figures change together, so that those side by side are always of one pose. */
  private async measure({ viewports, clip, time }: DrawnPose): Promise<void> {
    const moment = `${clip} ${time}`;
    const errors = await Promise.all(
      viewports.map(async ({ subject }) => {
        if (!this.isShown(subject) || this.measuredAt.get(subject) === moment) return undefined;
        const meter = await subject.meter();
        return this.isShown(subject) ? meter.measure(clip, time) : undefined;
      }),
    );
    viewports.forEach(({ pane, subject }, index) => {
      if (!errors[index] || !this.isShown(subject)) return;
      this.measuredAt.set(subject, moment);
      pane.setError(errors[index]);
    });
  }
}
