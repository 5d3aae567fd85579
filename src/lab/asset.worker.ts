import { missedBound } from '../bake/file/report.ts';
import { messageOf, SinewError } from '../model/errors.ts';
import type { Progress } from '../model/progress.ts';
import { Preparer } from '../skinning/prepare-asset.ts';
import { prepareInput } from '../skinning/prepare-input.ts';
import type { AssetJob, AssetReply, Prepared } from './asset-job.ts';
import { loadChoice } from './load-choice.ts';
import { nameOf } from './source.ts';

const reply = (message: AssetReply): void => self.postMessage(message);
const onProgress: Progress = (step, fraction) => reply({ kind: 'progress', step, fraction });

async function prepare({ input, page, options, adoptBaked }: AssetJob): Promise<Prepared> {
  const { model, baked } = await loadChoice(input, page);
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
    else reply({ kind: 'failed', code: 'unsupported', message: `${nameOf(job.input)}: ${messageOf(error)}` });
  }
};
