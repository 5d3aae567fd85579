import { requestDevice, watchDevice } from '../gpu/device.ts';
import { runCrowdScreen } from './crowd-screen.ts';
import { showError, showStopped } from './status.ts';

const running = new AbortController();

/** The first cause is the one worth reading: the rest follow from it. */
function stop(error: unknown): void {
  if (!running.signal.aborted) showStopped(error);
  running.abort();
}

async function start(): Promise<void> {
  const device = await requestDevice(navigator.gpu);
  watchDevice(device, (error) => (error.code === 'device-lost' ? stop(error) : showError(error)));
  await runCrowdScreen(device, running.signal);
}

// Not a top-level await: lazily loaded chunks import this one, and would wait on it for ever.
start().catch(stop);
