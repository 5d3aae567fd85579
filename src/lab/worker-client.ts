import { SinewError } from '../model/errors.ts';
import type { Progress } from '../model/progress.ts';
import type { AssetJob, AssetReply, Prepared } from './asset-job.ts';
import { nameOf } from './source.ts';

/**
 * Reads and prepares a model off the main thread. Each job has a worker of its own: a busy worker hears no
 * messages, so the only way to cancel is to end it.
 */
export function prepareInWorker(job: AssetJob, signal: AbortSignal, onProgress: Progress): Promise<Prepared> {
  signal.throwIfAborted();
  const worker = new Worker(new URL('./asset.worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Prepared>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onmessage = ({ data }: MessageEvent<AssetReply>) => {
      if (data.kind === 'progress') onProgress(data.step, data.fraction);
      else if (data.kind === 'done') resolve(data.prepared);
      else reject(new SinewError(data.code, data.message));
    };
    worker.onerror = worker.onmessageerror = () =>
      reject(new SinewError('unsupported', `${nameOf(job.input)}: The loader stopped. Reload the page.`));
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}
