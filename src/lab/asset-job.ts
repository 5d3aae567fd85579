import type { Asset } from '../bake/asset.ts';
import type { SinewErrorCode } from '../model/errors.ts';
import type { PrepareOptions } from '../skinning/prepare-asset.ts';
import type { Loaded } from '../skinning/prepare-input.ts';
import type { ModelChoice } from './source.ts';

/** What the page asks of the worker: files to read, or a model read earlier, and how to prepare it. */
export interface AssetJob {
  input: ModelChoice;
  /** The page's address. */
  page: string;
  options: Omit<PrepareOptions, 'onProgress'>;
  /** The file was only just chosen, so if it is baked, its own settings take the place of `options`. */
  adoptBaked: boolean;
}

export interface Prepared extends Loaded {
  asset: Asset;
}

/** Cloning an error drops its class and code, so a failure crosses as plain data. */
export type AssetReply =
  | { kind: 'progress'; step: string; fraction: number }
  | { kind: 'done'; prepared: Prepared }
  | { kind: 'failed'; code: SinewErrorCode; message: string };
