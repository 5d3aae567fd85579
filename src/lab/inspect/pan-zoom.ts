interface Point {
  x: number;
  y: number;
}

const MOST_ZOOM = 256;
const ZOOM_PER_WHEEL_PIXEL = 0.002;
const WHEEL_LINE_PIXELS = 32;
const KEY_ZOOM = 1.5;
const KEY_PIXELS = 40;
const KEY_MOVES: Record<string, Point | undefined> = {
  ArrowLeft: { x: KEY_PIXELS, y: 0 },
  ArrowRight: { x: -KEY_PIXELS, y: 0 },
  ArrowUp: { x: 0, y: KEY_PIXELS },
  ArrowDown: { x: 0, y: -KEY_PIXELS },
};

/**
 * Moves a picture within an element by drag, pinch, wheel and keys. Any button drags and Ctrl is ignored, which
 * covers the controls of Johansson 2021, Table 17. Lengths are in CSS pixels, from the element's centre.
 */
export class PanZoom {
  /** One when the picture just fits. */
  zoom = 1;
  /** Where the picture's centre is. */
  center: Point = { x: 0, y: 0 };
  private readonly element: HTMLElement;
  private readonly onChange: () => void;
  private readonly pointers = new Map<number, Point>();

  constructor(element: HTMLElement, onChange: () => void) {
    this.element = element;
    this.onChange = onChange;
    element.addEventListener('pointerdown', (event) => {
      element.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, this.placeOf(event));
    });
    // The middle button would otherwise start the browser's own scrolling.
    element.addEventListener('mousedown', (event) => event.button === 1 && event.preventDefault());
    element.addEventListener('pointermove', (event) => this.drag(event));
    element.addEventListener('lostpointercapture', (event) => this.pointers.delete(event.pointerId));
    element.addEventListener('wheel', (event) => this.turnWheel(event), { passive: false });
    element.addEventListener('dblclick', () => this.fit());
    element.addEventListener('keydown', (event) => this.press(event));
  }

  fit(): void {
    this.zoom = 1;
    this.center = { x: 0, y: 0 };
    this.onChange();
  }

  /** Zooms about `from`, and carries that point to `to`. */
  move(factor: number, from: Point = { x: 0, y: 0 }, to: Point = from): void {
    const zoom = Math.min(Math.max(this.zoom * factor, 1), MOST_ZOOM);
    const along = (axis: 'x' | 'y', side: number): number => {
      const moved = to[axis] + ((this.center[axis] - from[axis]) * zoom) / this.zoom;
      return Math.min(Math.max(moved, (-side * zoom) / 2), (side * zoom) / 2);
    };
    this.center = { x: along('x', this.element.clientWidth), y: along('y', this.element.clientHeight) };
    this.zoom = zoom;
    this.onChange();
  }

  private placeOf({ clientX, clientY }: MouseEvent): Point {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    return { x: clientX - left - width / 2, y: clientY - top - height / 2 };
  }

  private drag(event: PointerEvent): void {
    const from = this.pointers.get(event.pointerId);
    if (!from) return;
    const to = this.placeOf(event);
    this.pointers.set(event.pointerId, to);
    const other = [...this.pointers.values()].find((point) => point !== to);
    if (!other) return this.move(1, from, to);
    const span = ({ x, y }: Point): number => Math.max(Math.hypot(x - other.x, y - other.y), 1);
    const middle = ({ x, y }: Point): Point => ({ x: (x + other.x) / 2, y: (y + other.y) / 2 });
    this.move(span(to) / span(from), middle(from), middle(to));
  }

  private turnWheel(event: WheelEvent): void {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS);
    this.move(Math.exp(-pixels * ZOOM_PER_WHEEL_PIXEL), this.placeOf(event));
  }

  private press(event: KeyboardEvent): void {
    const { key, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    if (KEY_MOVES[key]) this.move(1, { x: 0, y: 0 }, KEY_MOVES[key]);
    else if (key === '+' || key === '=') this.move(KEY_ZOOM);
    else if (key === '-') this.move(1 / KEY_ZOOM);
    else if (key === '0') this.fit();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
