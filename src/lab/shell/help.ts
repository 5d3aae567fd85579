import { element } from '../dom.ts';
import { h } from '../ui/controls.ts';
import type { KeyBinding } from './keys.ts';

type Row = [keys: string[], help: string];

/** What `OrbitControl` does. */
const CAMERA: Row[] = [
  [['Drag', 'Shift+arrows'], 'Orbit'],
  [['Middle drag', 'Shift+drag'], 'Pan'],
  [['Wheel', '+', '−'], 'Zoom'],
  [['Two fingers'], 'Pan and zoom'],
  [['W', 'A', 'S', 'D'], 'Forward, left, back, right'],
  [['E', 'Q'], 'Up, down'],
  [['R', 'Double click'], 'Reset the camera'],
  [['Drag', 'Wheel'], 'On a texture, pan and zoom it'],
];

const KEY_NAMES: Record<string, string> = {
  ' ': 'Space',
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
};

export function showHelp(title: string, screen: readonly KeyBinding[], shell: readonly KeyBinding[]): void {
  const rows = (bindings: readonly KeyBinding[]): Row[] =>
    bindings.map(({ key, help }) => [[KEY_NAMES[key] ?? key[0].toUpperCase() + key.slice(1)], help]);
  const general = shell.filter(({ key }) => !screen.some((one) => one.key === key));
  element('help-keys').replaceChildren(
    ...table('Camera', CAMERA),
    ...table(title, rows(screen)),
    ...table('General', rows(general)),
  );
  element<HTMLDialogElement>('help').showModal();
}

function table(title: string, rows: Row[]): HTMLElement[] {
  const cells = rows.flatMap(([keys, help]) => [
    h('dt', {}, ...keys.map((key) => h('kbd', {}, key))),
    h('dd', {}, help),
  ]);
  return rows.length > 0 ? [h('h3', {}, title), h('dl', {}, ...cells)] : [];
}
