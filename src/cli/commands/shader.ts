import type { Command } from 'commander';
import { assemble } from '../../gpu/shader.ts';
import type { ShadingName } from '../../render/shading.ts';
import { techniqueShader } from '../../render/technique-shader.ts';
import { MODEL_HELP, openInput } from '../input.ts';
import { materialOption, techniqueOption } from '../options.ts';
import { addSkinningFlags, type SkinningFlags } from '../skinning-flags.ts';
import { print } from '../terminal.ts';

export function addShader(program: Command): void {
  const command = program
    .command('shader')
    .description("print a technique's complete WGSL, with the constants for a model")
    .argument('[model]', MODEL_HELP, 'box')
    .addOption(techniqueOption())
    .addOption(materialOption('pbr'))
    .action(async (spec: string, options: SkinningFlags & { technique?: string; material: ShadingName }) => {
      const asset = await (await openInput(spec, options)).prepare(options);
      print(assemble(await techniqueShader(asset, options.material)).trimEnd());
    });
  addSkinningFlags(command);
}
