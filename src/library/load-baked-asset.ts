import type { Asset } from '../bake/asset.ts';
import { readBakedFile } from '../bake/file/read.ts';
import type { AssetSource, SourceOptions } from './options.ts';
import { openSource } from './source-file.ts';

/**
 * Loads a file that `sinew bake` wrote, and refuses any other. An application that calls only this has no
 * model reader and no baker in its build.
 *
 * @example
 * const asset = await loadBakedAsset('hero.baked.glb');
 */
export async function loadBakedAsset(source: AssetSource, options: SourceOptions = {}): Promise<Asset> {
  const { bytes, name } = await openSource(source, options);
  return readBakedFile(bytes, name);
}
