import type { Asset } from '../bake/asset.ts';
import type { SinewErrorCode } from '../model/errors.ts';
import type { Model } from '../model/model.ts';
import type { PrepareOptions } from '../skinning/prepare-asset.ts';

/** What the page asks of the worker: a file to read, or a model read earlier, and how to prepare it. */
export interface AssetJob {
  input: File | Model;
  options: Omit<PrepareOptions, 'onProgress'>;
}

export interface Prepared {
  model: Model;
  asset: Asset;
}

/** Cloning an error drops its class and code, so a failure crosses as plain data. */
export type AssetReply =
  | { kind: 'progress'; step: string; fraction: number }
  | { kind: 'done'; prepared: Prepared }
  | { kind: 'failed'; code: SinewErrorCode; message: string };
