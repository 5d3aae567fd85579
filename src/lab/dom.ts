export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found as T;
}

/** Labels are set as text, since they may come from a user's file. */
export function setOptions(
  select: HTMLSelectElement,
  options: readonly (readonly [value: string, label: string])[],
  selected: string,
): void {
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  select.value = selected;
}
