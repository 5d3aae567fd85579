import type { EditStore } from './edit-store.ts';

/** A GPU that owes work for this long may never finish it. */
const PATIENCE_MS = 3000;
const PULSE_MS = 500;

/**
 * Keeps an edit that hangs or loses the device from doing so again after a reload. A hang can take the page with
 * it, so the store is marked before the risk and cleared after it, and edits that are found marked do not run.
 */
export class HangGuard {
  /** Whether the edits must wait for the user's word. */
  held: boolean;
  /** Whether edited shaders are in use. */
  armed = false;
  private readonly device: GPUDevice;
  private readonly store: EditStore;
  private readonly pulse = setInterval(() => void this.listen(), PULSE_MS);
  private risks = 0;
  private lost = false;
  private listening = false;

  constructor(device: GPUDevice, store: EditStore) {
    this.device = device;
    this.store = store;
    this.held = store.held;
    void device.lost.then(() => {
      this.lost = this.armed || this.risks > 0;
      if (this.lost) store.hold(true);
    });
  }

  release(): void {
    this.held = false;
    this.store.hold(false);
  }

  /** For the first run of an edit. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    this.risks++;
    this.store.hold(true);
    try {
      return await work();
    } finally {
      await this.idle();
      // A loss ends the wait too, and may be told a moment later.
      await new Promise((resolve) => setTimeout(resolve));
      if (--this.risks === 0 && !this.lost) this.store.hold(false);
    }
  }

  destroy(): void {
    clearInterval(this.pulse);
    // A loss closes the screen, perhaps before this has heard of it.
    setTimeout(() => (this.armed = false));
  }

  /** An edit that passed its first run can still hang at another time or count. */
  private async listen(): Promise<void> {
    if (!this.armed || this.listening) return;
    this.listening = true;
    const idle = this.idle();
    const alarm = setTimeout(() => void this.during(() => idle), PATIENCE_MS);
    await idle;
    clearTimeout(alarm);
    this.listening = false;
  }

  private idle(): Promise<void> {
    return this.device.queue.onSubmittedWorkDone().catch(() => undefined);
  }
}
