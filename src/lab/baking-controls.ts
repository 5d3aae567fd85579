import { BONE_ENCODINGS, VERTEX_ENCODINGS } from '../bake/texture-options.ts';
import type { SourceName } from '../model/methods.ts';
import { element, setOptions } from './dom.ts';
import type { Baking } from './settings.ts';

type Choice = readonly [value: number | string | boolean | undefined, label: string];

interface Picker {
  id: string;
  option: keyof Baking;
  sources: readonly SourceName[];
  /** The first leaves the option out. */
  choices: readonly Choice[];
}

function pickers(): Picker[] {
  const textures = ['bone-texture', 'vertex-texture'] as const;
  const automatic: Choice = [undefined, 'automatic'];
  const named = (names: readonly string[]): Choice[] => [
    automatic,
    ...names.map((name): Choice => [name, name]),
  ];
  return [
    {
      id: 'max-error',
      option: 'maxError',
      sources: ['keyframes', ...textures],
      choices: [
        [undefined, 'default'],
        ...[0.01, 0.1, 1, 5].map((percent): Choice => [percent / 100, `${percent}%`]),
      ],
    },
    {
      id: 'rate',
      option: 'rate',
      sources: textures,
      choices: [automatic, ...[6, 12, 24, 30, 60, 120].map((rate): Choice => [rate, `${rate} Hz`])],
    },
    {
      id: 'precision',
      option: 'precision',
      sources: textures,
      choices: [automatic, [8, '8 bits'], [16, '16 bits'], [32, 'float']],
    },
    {
      id: 'bone-encoding',
      option: 'boneEncoding',
      sources: ['bone-texture'],
      choices: named(BONE_ENCODINGS),
    },
    {
      id: 'vertex-encoding',
      option: 'vertexEncoding',
      sources: ['vertex-texture'],
      choices: named(VERTEX_ENCODINGS),
    },
    {
      id: 'share-texels',
      option: 'shareTexels',
      sources: ['vertex-texture'],
      choices: [
        [undefined, 'shared'],
        [false, 'duplicated'],
      ],
    },
  ];
}

/** Offers the options that `source` takes. `onChange` gets all of `baking`, with one option changed. */
export function showBaking(source: SourceName, baking: Baking, onChange: (baking: Baking) => void): void {
  for (const { id, option, sources, choices } of pickers()) {
    const select = element<HTMLSelectElement>(id);
    const options = choices.map(([value, label]) => [String(value ?? ''), label] as const);
    setOptions(select, options, String(baking[option] ?? ''));
    select.closest('label')!.hidden = !sources.includes(source);
    select.onchange = () => onChange((baking = { ...baking, [option]: choices[select.selectedIndex][0] }));
  }
}

/** The options that `source` takes, so that a hidden one cannot cause a bake. */
export function bakingFor(source: SourceName, baking: Baking): Baking {
  const taken = pickers().filter(({ sources }) => sources.includes(source));
  return Object.fromEntries(taken.map(({ option }) => [option, baking[option]]));
}
