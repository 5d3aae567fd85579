import { missedBound } from '../bake/file/report.ts';
import { messageOf, SinewError } from '../model/errors.ts';
import type { Progress } from '../model/progress.ts';
import { Preparer } from '../skinning/prepare-asset.ts';
import { loadInput, prepareInput, type Loaded } from '../skinning/prepare-input.ts';
import { nameOf, type AssetJob, type AssetReply, type Prepared } from './asset-job.ts';

const reply = (message: AssetReply): void => self.postMessage(message);
const onProgress: Progress = (step, fraction) => reply({ kind: 'progress', step, fraction });

async function read(file: File): Promise<Loaded> {
  const buffer = await file.arrayBuffer().catch(() => {
    const message = `${file.name}: The browser could not read it. Choose a file, not a folder.`;
    throw new SinewError('invalid-file', message);
  });
  return loadInput(new Uint8Array(buffer), { name: file.name });
}

async function prepare({ input, options, adoptBaked }: AssetJob): Promise<Prepared> {
  const { model, baked } = input instanceof File ? await read(input) : input;
  if (baked && adoptBaked) return { model, baked, asset: baked };
  const notes: string[] = [];
  const asset = await prepareInput(new Preparer(model), baked, { ...options, onProgress }, (note) =>
    notes.push(note),
  );
  if (asset.levels !== baked?.levels) notes.push(...missedBound(asset, options.maxError));
  return { model, baked, asset: { ...asset, warnings: [...asset.warnings, ...notes] } };
}

self.onmessage = async ({ data: job }: MessageEvent<AssetJob>) => {
  try {
    reply({ kind: 'done', prepared: await prepare(job) });
  } catch (error) {
    if (error instanceof SinewError) reply({ kind: 'failed', code: error.code, message: error.message });
    else reply({ kind: 'failed', code: 'unsupported', message: `${nameOf(job)}: ${messageOf(error)}` });
  }
};
