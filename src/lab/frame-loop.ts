/**
 * Calls `draw` with the time in seconds until `signal` aborts, and waits for each frame before asking for the
 * next. Frames would otherwise queue up on a slow adapter, and be timed together.
 */
export async function runFrames(draw: (time: number) => Promise<void>, signal: AbortSignal): Promise<void> {
  for (;;) {
    const milliseconds = await new Promise<number>(requestAnimationFrame);
    if (signal.aborted) return;
    await draw(milliseconds / 1000);
  }
}
