import { readModel } from '../io/read-model.ts';
import { messageOf, SinewError } from '../model/errors.ts';
import type { Model } from '../model/model.ts';
import type { Progress } from '../model/progress.ts';
import { prepareAsset } from '../skinning/prepare-asset.ts';
import type { AssetJob, AssetReply } from './asset-job.ts';

const reply = (message: AssetReply): void => self.postMessage(message);
const onProgress: Progress = (step, fraction) => reply({ kind: 'progress', step, fraction });

async function read(file: File): Promise<Model> {
  const buffer = await file.arrayBuffer().catch(() => {
    const message = `${file.name}: The browser could not read it. Choose a file, not a folder.`;
    throw new SinewError('invalid-file', message);
  });
  return readModel(new Uint8Array(buffer), { name: file.name });
}

self.onmessage = async ({ data: { input, options } }: MessageEvent<AssetJob>) => {
  try {
    const model = input instanceof File ? await read(input) : input;
    const asset = await prepareAsset(model, { ...options, onProgress });
    reply({ kind: 'done', prepared: { model, asset } });
  } catch (error) {
    if (error instanceof SinewError) reply({ kind: 'failed', code: error.code, message: error.message });
    else reply({ kind: 'failed', code: 'unsupported', message: `${input.name}: ${messageOf(error)}` });
  }
};
