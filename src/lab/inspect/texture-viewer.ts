import { button, h } from '../ui/controls.ts';
import type { Moment } from './joint-pose.ts';
import { PanZoom } from './pan-zoom.ts';
import { frameAt, type Sheet } from './texture-sheet.ts';

const PLAY_HEAD = '#3dff6e';
const CHOSEN = '#ffd84d';
/** CSS pixels around a picture that fits. */
const MARGIN = 8;
const DIMMED = 0.5;
const BUTTON_ZOOM = 2;

/** The animation texture with its play head (Johansson 2021, appendix A). */
export class TextureViewer {
  readonly element: HTMLElement;
  private readonly canvas = h('canvas', {
    class: 'orbiting',
    tabIndex: 0,
    role: 'img',
    'aria-label': 'Animation texture',
    title: 'Drag or use the arrow keys to pan. Scroll, pinch, + or - to zoom. 0 fits it.',
  });
  private readonly image = h('canvas');
  private readonly frame = h('output', { 'aria-label': 'Texture frame', 'aria-live': 'off' });
  private readonly legend = h('span');
  private readonly view = new PanZoom(this.canvas, () => this.draw());
  private readonly resizing = new ResizeObserver(() => this.draw());
  private shown?: { sheet: Sheet; moment: Moment; joint?: number };

  constructor() {
    const zoomButton = (sign: string, ariaLabel: string, factor: number): HTMLElement =>
      Object.assign(
        button(sign, () => this.view.move(factor)),
        { ariaLabel },
      );
    const footer = h(
      'footer',
      {},
      h('p', { class: 'note' }, this.frame, this.legend),
      zoomButton('−', 'Zoom out of the texture', 1 / BUTTON_ZOOM),
      zoomButton('+', 'Zoom into the texture', BUTTON_ZOOM),
      button('Fit', () => this.view.fit()),
    );
    this.element = h('div', { class: 'texture-viewer', hidden: true }, this.canvas, footer);
    this.resizing.observe(this.canvas);
  }

  /** Hides it if there is no sheet. */
  show(sheet: Sheet | undefined, moment: Moment, joint?: number): void {
    const before = this.shown?.sheet;
    this.element.hidden = !sheet;
    this.shown = sheet && { sheet, moment, joint };
    if (!sheet) return;
    if (sheet !== before) this.load(sheet);
    if (sheet.width !== before?.width || sheet.height !== before.height) this.view.fit();
    const { starts } = sheet.timeline;
    const frames = starts[moment.clip + 1] - starts[moment.clip];
    this.frame.textContent = `Frame ${frameAt(sheet.timeline, moment) + 1} of ${frames}`;
    this.draw();
  }

  destroy(): void {
    this.resizing.disconnect();
    this.element.remove();
  }

  private load(sheet: Sheet): void {
    const { width, height, data } = sheet.pixels;
    Object.assign(this.image, { width, height });
    this.image
      .getContext('2d')!
      .putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
    const thinned = width < sheet.width || height < sheet.height ? `, thinned to ${width} × ${height}` : '';
    this.legend.textContent = ` · ${sheet.width} × ${sheet.height} texels${thinned} · ${sheet.legend}`;
    this.legend.title = sheet.legend;
  }

  private draw(): void {
    const { canvas, shown, view } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!shown || width === 0) return;
    const { sheet, moment, joint } = shown;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    const context = canvas.getContext('2d')!;
    context.scale(devicePixelRatio, devicePixelRatio);

    // The picture's pixels stay square, which a thinned texture's texels cannot.
    const { pixels } = sheet;
    const scale =
      view.zoom * Math.min((width - 2 * MARGIN) / pixels.width, (height - MARGIN) / pixels.height);
    const [across, down] = [pixels.width * scale, pixels.height * scale];
    context.translate((width - across) / 2 + view.center.x, (height + MARGIN - down) / 2 + view.center.y);
    context.imageSmoothingEnabled = scale < 1;
    context.globalAlpha = sheet.dimmed ? DIMMED : 1;
    context.drawImage(this.image, 0, 0, across, down);
    context.globalAlpha = 1;

    const [dx, dy] = [across / sheet.width, down / sheet.height];
    context.lineWidth = 2;
    for (const mark of sheet.playHead(moment)) {
      context.strokeStyle = joint !== undefined && mark.joint === joint ? CHOSEN : PLAY_HEAD;
      context.strokeRect(mark.x * dx, mark.y * dy, mark.width * dx, mark.height * dy);
    }
  }
}
