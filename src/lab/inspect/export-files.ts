import { zipSync } from 'fflate';
import type { Asset } from '../../bake/asset.ts';
import { exportBoneTexture } from '../../bake/bone-texture/export.ts';
import { writeBakedFile } from '../../bake/file/write.ts';
import { exportVertexTexture, type ExportedFile } from '../../bake/vertex-texture/export.ts';
import { exportOpenVat } from '../../bake/vertex-texture/openvat.ts';
import type { Model } from '../../model/model.ts';

export type ExportKind = 'glb' | 'png' | 'openvat';

export interface ExportJob {
  kind: ExportKind;
  model: Model;
  asset: Asset;
  /** Frames per second, for OpenVAT. */
  rate?: number;
}

/** What `sinew bake` writes to `--out`, or a zip of what it writes to `--png` or `--openvat`. */
export function exportBake({ kind, model, asset, rate }: ExportJob): Uint8Array {
  if (kind === 'glb') return writeBakedFile(model, asset);
  if (kind === 'openvat') return zip(exportOpenVat(model, asset, rate));
  return zip(asset.boneTexture ? exportBoneTexture(asset) : exportVertexTexture(asset));
}

function zip(files: ExportedFile[]): Uint8Array {
  return zipSync(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
}
