export interface KeyBinding {
  /** As `keyOf` names it. */
  key: string;
  help: string;
  action(): void;
}

const TYPING = 'textarea, select, input:not([type="range"], [type="checkbox"], [type="radio"])';

/**
 * The name of a shortcut: the key in lower case if it is a letter, and with `Shift+` if it is an arrow. There is
 * none where the browser or the focused control has a use for the key.
 */
export function keyOf(event: KeyboardEvent): string | undefined {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return undefined;
  const arrow = key.startsWith('Arrow');
  if (target instanceof HTMLElement) {
    if (target.isContentEditable || target.closest(`${TYPING}, dialog`)) return undefined;
    if ((key === ' ' || key === 'Enter') && target.closest('button, summary, input, a')) return undefined;
    if ((arrow || key === 'Home' || key === 'End') && target.matches('input:not([type="checkbox"])'))
      return undefined;
  }
  if (arrow && event.shiftKey) return `Shift+${key}`;
  return key.length === 1 ? key.toLowerCase() : key;
}

/** The first binding of a key wins. */
export function watchKeys(bindings: () => readonly Omit<KeyBinding, 'help'>[], signal?: AbortSignal): void {
  const onKey = (event: KeyboardEvent): void => {
    const key = keyOf(event);
    const binding = bindings().find((one) => one.key === key);
    if (!binding) return;
    event.preventDefault();
    binding.action();
  };
  window.addEventListener('keydown', onKey, { signal });
}
