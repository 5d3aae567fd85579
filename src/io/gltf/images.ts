import { messageOf } from '../../model/errors.ts';
import { TEXTURE_ROLES, type EncodedImage, type Material } from '../../model/model.ts';
import { invalidFile, type Warn } from '../problems.ts';
import { describeUri, isCancellation, loadUri, type ReadResource } from '../resources.ts';
import { sniffImageType } from '../sniff.ts';
import { bufferViewBytes, lookUp, nameOr, type GltfDocument } from './document.ts';

/**
 * Loads the images that the materials sample, and points their textures into the list that it returns.
 * A texture whose image cannot be had is removed with a warning, since the model can be drawn without.
 */
export async function attachImages(
  gltf: GltfDocument,
  materials: Material[],
  readResource: ReadResource | undefined,
  warn: Warn,
): Promise<EncodedImage[]> {
  const sampled = new Set(
    materials.flatMap(({ textures }) => Object.values(textures).map((use) => use.image)),
  );
  const sources = [...sampled].sort((a, b) => a - b);
  const results = await Promise.allSettled(sources.map((source) => loadImage(gltf, source, readResource)));

  const images: EncodedImage[] = [];
  const imageOfSource = new Map<number, number>();
  results.forEach((result, i) => {
    if (result.status === 'fulfilled') imageOfSource.set(sources[i], images.push(result.value) - 1);
    else if (isCancellation(result.reason)) throw result.reason;
    else warn(`A texture was left out: ${messageOf(result.reason)}`);
  });
  for (const { textures } of materials) {
    for (const role of TEXTURE_ROLES) {
      const use = textures[role];
      const image = use && imageOfSource.get(use.image);
      if (use && image !== undefined) use.image = image;
      else delete textures[role];
    }
  }
  return images;
}

async function loadImage(
  gltf: GltfDocument,
  index: number,
  readResource: ReadResource | undefined,
): Promise<EncodedImage> {
  const { uri, bufferView, name } = lookUp(gltf.json.images, index, 'image');
  const subject = uri === undefined ? `Image ${index}` : describeUri(uri);
  const bytes =
    uri === undefined ? bufferViewBytes(gltf, bufferView ?? -1) : await loadUri(uri, readResource);
  const mimeType = sniffImageType(bytes);
  if (!mimeType) throw invalidFile(`${subject} is not PNG, JPEG or WebP.`, 'Convert it to one of those.');
  // A view would keep the whole file alive, and take it along into every structured clone.
  return { name: nameOr(name, `image ${index}`), mimeType, bytes: new Uint8Array(bytes) };
}
