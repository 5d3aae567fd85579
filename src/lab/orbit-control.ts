import { addScaled } from '../model/vector.ts';
import { FIELD_OF_VIEW, orbitAxes, type Orbit } from '../render/orbit.ts';

const RADIANS_PER_PIXEL = 0.006;
const ZOOM_PER_PIXEL = 0.0012;
/** By `WheelEvent.deltaMode`: pixels, lines, pages. */
const WHEEL_PIXELS = [1, 30, 600];
/** How far the distance may go from home, either way, as a factor. */
const ZOOM_RANGE = 1000;

/** Drag turns; right, middle or Shift drag pans; the wheel zooms; two fingers pan and zoom. */
export class OrbitControl {
  private readonly surface: HTMLElement;
  private readonly pointers = new Map<number, PointerEvent>();
  private readonly home: () => Orbit;
  private moved?: Orbit;

  /** `home` is the view until the user moves it, and again after a double click. */
  constructor(surface: HTMLElement, home: () => Orbit) {
    this.surface = surface;
    this.home = home;
    surface.addEventListener('pointerdown', (event) => {
      surface.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, event);
    });
    surface.addEventListener('pointermove', (event) => this.drag(event));
    for (const type of ['pointerup', 'pointercancel'] as const)
      surface.addEventListener(type, ({ pointerId }) => this.pointers.delete(pointerId));
    surface.addEventListener('contextmenu', (event) => event.preventDefault());
    surface.addEventListener('dblclick', () => this.reset());
    const onWheel = (event: WheelEvent): void => {
      event.preventDefault();
      this.zoom(Math.exp(event.deltaY * WHEEL_PIXELS[event.deltaMode] * ZOOM_PER_PIXEL));
    };
    surface.addEventListener('wheel', onWheel, { passive: false });
  }

  get orbit(): Orbit {
    return this.moved ?? this.home();
  }

  reset(): void {
    this.moved = undefined;
  }

  private drag(event: PointerEvent): void {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    this.pointers.set(event.pointerId, event);
    const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
    const other = [...this.pointers.values()].find((pointer) => pointer !== event);
    if (other) {
      const gap = ({ clientX, clientY }: PointerEvent): number =>
        Math.max(Math.hypot(clientX - other.clientX, clientY - other.clientY), 1);
      this.pan(dx / 2, dy / 2);
      this.zoom(gap(last) / gap(event));
    } else if (event.buttons === 1 && !event.shiftKey) this.turn(dx, dy);
    else this.pan(dx, dy);
  }

  private turn(dx: number, dy: number): void {
    const { orbit } = this;
    const pitch = Math.min(Math.max(orbit.pitch + dy * RADIANS_PER_PIXEL, -Math.PI / 2), Math.PI / 2);
    this.moved = { ...orbit, yaw: orbit.yaw - dx * RADIANS_PER_PIXEL, pitch };
  }

  /** What is at the target's depth stays under the pointer. */
  private pan(dx: number, dy: number): void {
    const { orbit } = this;
    const { right, up } = orbitAxes(orbit);
    const perPixel = (2 * orbit.distance * Math.tan(FIELD_OF_VIEW / 2)) / this.surface.clientHeight;
    const target = addScaled(addScaled(orbit.target, right, -dx * perPixel), up, dy * perPixel);
    this.moved = { ...orbit, target };
  }

  private zoom(factor: number): void {
    const { orbit } = this;
    const usual = this.home().distance;
    const distance = Math.min(Math.max(orbit.distance * factor, usual / ZOOM_RANGE), usual * ZOOM_RANGE);
    this.moved = { ...orbit, distance };
  }
}
