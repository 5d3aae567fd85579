import type { Command } from 'commander';
import { decodeImage } from '../../io/decode-image.ts';
import { runBench, type Contender } from '../../measure/bench.ts';
import type { ShadingName } from '../../render/shading.ts';
import { DEFAULT_SOURCE, parseTechnique } from '../../skinning/technique.ts';
import { MODEL_HELP, openInput } from '../input.ts';
import {
  clipOption,
  jsonOption,
  listOf,
  materialOption,
  samplesOption,
  sizeOption,
  wholeNumber,
  type Size,
} from '../options.ts';
import { withDevice } from '../session.ts';
import { addSkinningFlags, type SkinningFlags } from '../skinning-flags.ts';
import { print, printJson, printTable, showProgress, warn } from '../terminal.ts';

interface BenchFlags extends SkinningFlags {
  technique?: string[];
  instances: number[];
  clip?: string;
  size: Size;
  material: ShadingName;
  samples: string;
  frames: number;
  json?: boolean;
}

export function addBench(program: Command): void {
  const command = program
    .command('bench')
    .description('time techniques against each other')
    .argument('<model>', MODEL_HELP)
    .option(
      '--technique <names>',
      "techniques, separated by commas (default: static, and keyframes or a baked file's own)",
      listOf(String),
    )
    .option('--instances <counts>', 'instance counts, separated by commas', listOf(wholeNumber), [100])
    .addOption(clipOption())
    .addOption(sizeOption(256))
    .addOption(materialOption('lambert'))
    .addOption(samplesOption().default('1'))
    .option('--frames <count>', 'timed frames for each technique and count', wholeNumber, 15)
    .addOption(jsonOption())
    .action(bench);
  addSkinningFlags(command);
}

async function bench(spec: string, flags: BenchFlags): Promise<void> {
  flags.technique?.forEach((technique) => parseTechnique(technique));
  const input = await openInput(spec, flags);
  const clip = input.clip(flags.clip) ?? 0;
  const contenders: Contender[] = [];
  for (const technique of flags.technique ?? ['static', input.baked?.technique.source ?? DEFAULT_SOURCE])
    contenders.push({ label: technique, asset: await input.prepare({ technique, onlyClip: clip }) });

  const result = await withDevice((device) =>
    runBench(device, contenders, {
      ...flags.size,
      instances: flags.instances,
      frames: flags.frames,
      sampleCount: Number(flags.samples),
      shading: flags.material,
      clip,
      decodeImage,
      onWarning: warn,
      onProgress: showProgress(),
    }),
  );
  if (flags.json) return printJson(result);
  print(`${result.adapter}, by ${result.timer}; medians per frame`);
  printTable(
    ['technique', 'instances', 'GPU ms', 'CPU ms', 'frame ms', 'draws', 'uploaded bytes'],
    result.rows.map((row) => [
      row.technique,
      row.instances,
      ...[row.gpuMs, row.cpuMs, row.frameMs].map((ms) => ms?.toFixed(2) ?? '-'),
      row.drawCalls,
      row.uploadBytes,
    ]),
  );
}
