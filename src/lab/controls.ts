import { CHARACTER_NAMES } from '../characters/index.ts';
import { VIEWS, type View } from '../measure/error-view.ts';
import type { Technique } from '../model/methods.ts';
import { allTechniques, nearestTechnique } from '../skinning/technique.ts';
import { showBaking } from './baking-controls.ts';
import { element, setOptions } from './dom.ts';
import { watchFiles } from './file-drop.ts';
import { MOST_INSTANCES, type Settings } from './settings.ts';
import { choiceOfAddress, nameOf, type ModelChoice } from './source.ts';
import type { Shown } from './state.ts';
import { showError } from './status.ts';

const PARTS = ['source', 'blend', 'normals', 'stage'] as const;
const select = element<HTMLSelectElement>;

/** The pickers. They report what the user asks for, and are told what came of it. */
export class Controls {
  /** The user's last model that loaded, which stays on offer beside the built-in characters. */
  private own?: ModelChoice;
  /** What the user picked, so that a choice which one source refuses comes back with the next. */
  private picked: Partial<Technique> = {};
  private readonly onChange: (change: Partial<Settings>) => void;

  constructor(onChange: (change: Partial<Settings>) => void) {
    this.onChange = onChange;
    const chooseModel = (model?: Settings['model']): void => {
      // The list is of the old model's clips until the new one has loaded.
      select('clip').disabled = true;
      if (model) onChange({ model, clip: 'mixed' });
    };
    watchFiles(chooseModel, showError);
    element('address').onsubmit = (event) => {
      event.preventDefault();
      const text = element<HTMLInputElement>('url').value.trim();
      if (text) chooseModel(choiceOfAddress(text));
    };
    select('model').onchange = () =>
      chooseModel(CHARACTER_NAMES.find((name) => name === select('model').value) ?? this.own);
    select('clip').onchange = () => {
      const { value } = select('clip');
      onChange({ clip: value === 'mixed' ? value : Number(value) });
    };
    select('view-mode').onchange = () => onChange({ view: select('view-mode').value as View });
    const count = element<HTMLInputElement>('count');
    count.max = String(MOST_INSTANCES);
    count.onchange = () => {
      const clamped = Math.min(Math.max(Math.round(count.valueAsNumber), 1), MOST_INSTANCES);
      onChange({ count: Number.isNaN(clamped) ? undefined : clamped });
    };
    for (const part of PARTS) {
      select(part).onchange = () => {
        this.picked = { ...this.picked, [part]: select(part).value };
        const technique = nearestTechnique(this.picked);
        showTechnique(technique);
        onChange({ technique });
      };
    }
    element<HTMLFieldSetElement>('controls').disabled = false;
  }

  show(settings: Settings, shown?: Shown): void {
    const { model, technique, clip } = settings;
    const builtIn = CHARACTER_NAMES.find((name) => name === model);
    if (shown && !builtIn) this.own = model;
    const models = CHARACTER_NAMES.map((name): [string, string] => [name, name]);
    if (this.own) models.push(['file', nameOf(this.own)]);
    setOptions(select('model'), models, shown ? (builtIn ?? 'file') : '');

    const clips = shown?.asset.clips.map(({ name }, index) => [String(index), name] as const) ?? [];
    const mixed = clips.length > 1 ? 'All, mixed' : (clips[0]?.[1] ?? 'None');
    setOptions(select('clip'), [['mixed', mixed], ...(clips.length > 1 ? clips : [])], String(clip));
    select('clip').disabled = clips.length < 2;

    setOptions(
      select('view-mode'),
      VIEWS.map((name) => [name, name]),
      settings.view,
    );
    element<HTMLInputElement>('count').value = String(shown?.layout.count ?? '');
    const refused = PARTS.some((part) => nearestTechnique(this.picked)[part] !== technique[part]);
    if (refused) this.picked = technique;
    showTechnique(technique);
    showBaking(technique.source, settings.baking ?? {}, (baking) => this.onChange({ baking }));
  }
}

/** Each picker offers what the table allows, given the pickers before it. */
function showTechnique(technique: Technique): void {
  let candidates = allTechniques();
  for (const part of PARTS) {
    const options = [...new Set(candidates.map((one) => one[part]))].map((name) => [name, name] as const);
    setOptions(select(part), options, technique[part]);
    candidates = candidates.filter((one) => one[part] === technique[part]);
  }
}
