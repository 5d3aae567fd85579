import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import type { Asset } from '../bake/asset.ts';
import { CHARACTER_NAMES, createCharacter, isCharacterName } from '../characters/index.ts';
import { readModel } from '../io/read-model.ts';
import { offsetModel } from '../measure/offset-model.ts';
import { smoothModel } from '../measure/smooth-model.ts';
import { SinewError } from '../model/errors.ts';
import type { Model } from '../model/model.ts';
import { findClip } from '../model/sample.ts';
import { Preparer, type PrepareOptions } from '../skinning/prepare-asset.ts';
import { resolveSettings } from '../skinning/prepare-options.ts';
import { causeOf } from './files.ts';
import { prepareOptionsOf, type SkinningFlags } from './skinning-flags.ts';
import { showProgress, warn } from './terminal.ts';

export const MODEL_HELP = `a glTF or GLB file, or a built-in character (${CHARACTER_NAMES.join(', ')}; hero:30000 sets the vertex count)`;

export interface InputFlags extends SkinningFlags {
  smooth?: boolean;
}

/** The model that a command was given. */
export interface Input {
  model: Model;
  /** Applies the flags, and prints each warning once however many techniques are prepared. */
  prepare(options: Pick<PrepareOptions, 'technique'>): Promise<Asset>;
  /** The index that `--clip` means: the first clip if it was left out, and null if there are none. */
  clip(wanted: string | undefined): number | null;
}

export async function openInput(spec: string, flags: InputFlags = {}): Promise<Input> {
  let model = isCharacterName(spec) && !existsSync(spec) ? createCharacter(spec) : await readFromDisk(spec);
  resolveSettings(model, prepareOptionsOf(flags)); // Refuses a bad flag before any slow work.
  if (flags.smooth) model = await smoothModel(model);
  if (flags.offset) model = offsetModel(model, flags.offset);
  const preparer = new Preparer(model);
  const warned = new Set<string>();
  return {
    model,
    async prepare({ technique }) {
      const asset = await preparer.prepare({
        ...prepareOptionsOf(flags),
        technique,
        onProgress: showProgress(),
      });
      for (const warning of asset.warnings) if (!warned.has(warning)) warn(`${model.name}: ${warning}`);
      for (const warning of asset.warnings) warned.add(warning);
      return asset;
    },
    clip(wanted) {
      if (model.clips.length === 0 && (wanted === undefined || wanted === '0')) return null;
      try {
        return findClip(model.clips, wanted ?? 0);
      } catch (error) {
        throw new SinewError('invalid-option', `${model.name}: ${(error as Error).message}`);
      }
    },
  };
}

async function readFromDisk(path: string): Promise<Model> {
  const bytes = await readFile(path).catch((error: unknown) => {
    const remedy = `Give the path of a model, or one of ${CHARACTER_NAMES.join(', ')}.`;
    throw new SinewError('invalid-file', `${path}: cannot read it, as ${causeOf(error)}. ${remedy}`);
  });
  const readResource = async (uri: string): Promise<Uint8Array> => {
    if (/^([a-z][a-z\d+.-]+:|[/\\]{2})/i.test(uri))
      throw new Error('the command does not fetch from the network');
    return readFile(resolve(dirname(path), uri)).catch((error: unknown) =>
      Promise.reject(new Error(causeOf(error))),
    );
  };
  return readModel(bytes, { name: basename(path), readResource });
}
