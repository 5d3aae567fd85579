import type { Clock } from './clock.ts';

/**
 * Draws while the clock plays or on request, and waits for each frame before asking for the next. Frames would
 * otherwise queue up on a slow adapter, and be timed together.
 */
export class FrameLoop {
  private wanted = true;
  private wake?: () => void;

  request(): void {
    this.wanted = true;
    this.wake?.();
  }

  /** Resolves once `signal` has aborted and no frame is under way. After a failure it waits for a request. */
  async run(
    clock: Clock,
    signal: AbortSignal,
    draw: () => Promise<void>,
    onError: (error: unknown) => void,
  ): Promise<void> {
    signal.addEventListener('abort', () => this.wake?.());
    let failed = false;
    while (!signal.aborted) {
      if (!this.wanted && (failed || !clock.playing)) await new Promise<void>((wake) => (this.wake = wake));
      const milliseconds = await new Promise<number>(requestAnimationFrame);
      if (signal.aborted) return;
      this.wanted = failed = false;
      clock.tick(milliseconds);
      await draw().catch((error: unknown) => {
        failed = true;
        onError(error);
      });
    }
  }
}
