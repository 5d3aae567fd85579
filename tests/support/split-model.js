import { encode } from 'fast-png';
import { TinyGltf, TRIANGLE } from './tiny-gltf.js';

/** A red triangle on a joint named Hips: the three files of a .gltf that names the other two as given. */
export function splitModel(binUri, imageUri) {
  const gltf = new TinyGltf();
  const baseColorTexture = { index: gltf.texture(imageUri) };
  const mesh = gltf.mesh({
    ...TRIANGLE,
    TEXCOORD_0: [0, 0, 1, 0, 0, 1],
    JOINTS_0: Array(12).fill(0),
    WEIGHTS_0: [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0],
    material: gltf.add('materials', { pbrMetallicRoughness: { baseColorTexture, metallicFactor: 0 } }),
  });
  gltf.node({ mesh, skin: gltf.skin([gltf.node({ name: 'Hips' })]) });
  const png = encode({ width: 1, height: 1, data: Uint8Array.of(255, 0, 0, 255) });
  return { gltf: Buffer.from(gltf.text(binUri)), bin: gltf.binary, png };
}

/** A GLB without a mesh, whose one clip turns Hips a quarter about Z in a second. */
export function clipFile(name) {
  const gltf = new TinyGltf();
  const values = [0, 0, 0, 1, 0, 0, Math.SQRT1_2, Math.SQRT1_2];
  gltf.clip([{ node: gltf.node({ name: 'Hips' }), path: 'rotation', times: [0, 1], values }], name);
  return gltf.glb();
}
