import { CHARACTER_NAMES } from '../../characters/index.ts';
import { element } from '../dom.ts';
import { choiceOfAddress, nameOf, type ModelChoice } from '../source.ts';
import type { ModelWorker } from '../worker-client.ts';

/** A model that has been read. */
export interface OpenModel {
  worker: ModelWorker;
  /** What opens it again as `?model=`. Files have none. */
  address?: string;
}

/** The header's list of models and its address field. */
export class ModelMenu {
  /** The user's last model, which stays on offer beside the built-in characters. */
  private own?: OpenModel;
  private readonly list = element<HTMLSelectElement>('model');

  constructor(choose: (choice: ModelChoice, address?: string) => void) {
    this.list.onchange = () => {
      const { value } = this.list;
      if (this.own && value === 'file') choose(this.own.worker.loaded, this.own.address);
      else choose(value, value);
    };
    element('address').onsubmit = (event) => {
      event.preventDefault();
      const text = element<HTMLInputElement>('url').value.trim();
      if (text) choose(choiceOfAddress(text), text);
    };
    this.show(undefined);
  }

  close(): void {
    element('open-menu').togglePopover(false);
  }

  show(model: OpenModel | undefined): void {
    const builtIn = CHARACTER_NAMES.find((name) => name === model?.address);
    if (model && !builtIn) this.own = model;
    this.list.replaceChildren(...CHARACTER_NAMES.map((name) => new Option(name, name)));
    if (this.own) this.list.append(new Option(nameOf(this.own.worker.loaded), 'file'));
    this.list.value = model ? (builtIn ?? 'file') : '';
  }

  /** Takes a model that could not be drawn off the list. */
  forget(model: OpenModel): void {
    if (this.own === model) this.own = undefined;
  }
}
