import { h, type Control } from '../ui/controls.ts';

const KEY_STEP = 0.05;

/** The divider between two pictures that fill `area`. It sets `--wipe` there, for the upper one to be cut by. */
export function wipeHandle(area: HTMLElement, onMove: (share: number) => void): Control<number | undefined> {
  let share = 0.5;
  const move = (to: number): void => onMove(Math.min(Math.max(to, 0), 1));
  const element = h('div', { class: 'wipe-handle', role: 'slider', tabIndex: 0, 'aria-label': 'Wipe' });
  element.onpointerdown = ({ pointerId }) => element.setPointerCapture(pointerId);
  element.onpointermove = ({ pointerId, clientX }) => {
    if (!element.hasPointerCapture(pointerId)) return;
    const { left, width } = area.getBoundingClientRect();
    move((clientX - left) / width);
  };
  element.onkeydown = (event) => {
    const [less, more] = [share - KEY_STEP, share + KEY_STEP];
    const to = { ArrowLeft: less, ArrowDown: less, ArrowRight: more, ArrowUp: more, Home: 0, End: 1 }[
      event.key
    ];
    if (to === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    move(to);
  };
  return {
    element,
    set(value) {
      element.hidden = value === undefined;
      area.classList.toggle('wiping', value !== undefined);
      share = value ?? share;
      element.ariaValueNow = String(Math.round(share * 100));
      area.style.setProperty('--wipe', `${share * 100}%`);
    },
  };
}
