import { decodeDataUri } from '../resources.ts';

/**
 * The bytes of a file imported with `?url&inline`. The build copies such a file into a lazy chunk, which
 * loads in the same way in Node, in a page, in a worker and in another bundler's output.
 */
export async function inlinedBytes(file: Promise<{ default: string }>): Promise<Uint8Array<ArrayBuffer>> {
  return decodeDataUri((await file).default);
}
