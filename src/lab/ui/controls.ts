/** The lab's widgets. Strings always become text, never markup, so they may come from a user's file. */

export type Child = Node | Control<never> | string | false | null | undefined;

export interface Control<T> {
  element: HTMLElement;
  /** Shows a value without reporting it as a change. */
  set(value: T): void;
}

export type Options<T> = readonly (readonly [value: T, text: string])[];

/** An element's properties, and attributes whose names have a dash, such as `aria-label`. */
type Props<E> = Partial<Omit<E, 'style' | 'innerHTML' | 'outerHTML'>> & {
  class?: string;
  style?: string;
  [attribute: `${string}-${string}`]: string | undefined;
};

export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  props: Props<HTMLElementTagNameMap[K]> | null = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const child of children) {
    if (child) element.append(typeof child === 'string' || child instanceof Node ? child : child.element);
  }
  for (const [name, value] of Object.entries(props ?? {})) {
    if (value === undefined) continue;
    if (name === 'class' || name.includes('-')) element.setAttribute(name, String(value));
    else Object.assign(element, { [name]: value });
  }
  return element;
}

/** A collapsible part of the panel. It starts open. */
export function section(title: string, ...children: Child[]): HTMLDetailsElement {
  return h('details', { class: 'section', open: true }, h('summary', {}, title), h('div', {}, ...children));
}

function field(label: string, ...children: Child[]): HTMLLabelElement {
  return h('label', { class: 'field' }, h('span', {}, label), ...children);
}

export interface Select<T> extends Control<T> {
  input: HTMLSelectElement;
  setOptions(options: Options<T>, value: T): void;
}

/** Values may be of any type, and are compared with `===`. */
export function select<T>(
  label: string,
  options: Options<T>,
  value: NoInfer<T>,
  onChange: (value: T) => void,
): Select<T> {
  const input = h('select', {
    'aria-label': label,
    onchange: () => onChange(options[input.selectedIndex][0]),
  });
  const set = (chosen: T): void => void (input.selectedIndex = options.findIndex(([one]) => one === chosen));
  const setOptions = (offered: Options<T>, chosen: T): void => {
    options = offered;
    input.replaceChildren(...offered.map(([one, text]) => new Option(text, String(one ?? ''))));
    set(chosen);
  };
  setOptions(options, value);
  return { element: field(label, input), input, set, setOptions };
}

export interface Range {
  min: number;
  max: number;
  step?: number;
}

export interface Input<T> extends Control<T> {
  input: HTMLInputElement;
}

function rangeProps({ min, max, step }: Range): { min: string; max: string; step: string } {
  return { min: String(min), max: String(max), step: String(step ?? 'any') };
}

export function slider(
  label: string,
  { format = String, ...range }: Range & { format?: (value: number) => string },
  value: number,
  onInput: (value: number) => void,
): Input<number> {
  const text = h('span', { class: 'value', 'aria-hidden': 'true' });
  const input = h('input', { type: 'range', 'aria-label': label, ...rangeProps(range) });
  const set = (shown: number): void => {
    input.value = String(shown);
    input.ariaValueText = text.textContent = format(shown);
  };
  input.oninput = () => {
    set(input.valueAsNumber);
    onInput(input.valueAsNumber);
  };
  set(value);
  return { element: field(label, h('span', { class: 'slider' }, input, text)), input, set };
}

export function toggle(label: string, value: boolean, onChange: (value: boolean) => void): Input<boolean> {
  const input = h('input', { type: 'checkbox', checked: value, onchange: () => onChange(input.checked) });
  const element = h('label', { class: 'toggle' }, input, h('span', {}, label));
  return { element, input, set: (checked) => void (input.checked = checked) };
}

/** What is typed is brought into the range, and made whole if the step is. Nonsense brings back the last value. */
export function numberField(
  label: string,
  range: Range,
  value: number,
  onChange: (value: number) => void,
): Input<number> {
  const input = h('input', { type: 'number', 'aria-label': label, ...rangeProps(range) });
  const set = (shown: number): void => void (input.value = String((value = shown)));
  input.onchange = () => {
    const typed = Number.isInteger(range.step) ? Math.round(input.valueAsNumber) : input.valueAsNumber;
    if (Number.isNaN(typed)) return set(value);
    set(Math.min(Math.max(typed, range.min), range.max));
    onChange(value);
  };
  set(value);
  return { element: field(label, input), input, set };
}

/** Add the class `primary` to a screen's main action. */
export function button(label: string, onClick: () => void): HTMLButtonElement {
  return h('button', { type: 'button', onclick: () => onClick() }, label);
}

/** A live number under its name. Several go in an element of the class `figures`. */
export function figure(label: string): Control<string> {
  const value = h('output', { 'aria-label': label, 'aria-live': 'off' }, '–');
  const element = h('div', { class: 'figure' }, h('span', { 'aria-hidden': 'true' }, label), value);
  return { element, set: (text) => void (value.textContent = text) };
}
