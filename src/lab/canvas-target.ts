import { describeAdapter } from '../gpu/device.ts';
import type { TargetFormat } from '../render/scene.ts';
import { Viewport, viewportFormat } from '../render/viewport.ts';

/** A canvas with multisampled attachments that follow its size on the page. */
export class CanvasTarget {
  readonly format: Required<TargetFormat>;
  private readonly device: GPUDevice;
  private readonly canvas: HTMLCanvasElement;
  private readonly context: GPUCanvasContext;
  private readonly mostPixelRatio: number;
  private viewport?: Viewport;

  constructor(device: GPUDevice, canvas: HTMLCanvasElement) {
    this.device = device;
    this.canvas = canvas;
    this.mostPixelRatio = describeAdapter(device.adapterInfo).software ? 1 : 2;
    // A canvas cannot have an sRGB format, but a view of it can.
    const format = navigator.gpu.getPreferredCanvasFormat();
    const colorFormat = `${format}-srgb` as GPUTextureFormat;
    this.format = viewportFormat({ colorFormat });
    this.context = canvas.getContext('webgpu')!;
    this.context.configure({ device, format, viewFormats: [colorFormat], alphaMode: 'opaque' });
  }

  get aspect(): number {
    return Math.max(this.canvas.clientWidth, 1) / Math.max(this.canvas.clientHeight, 1);
  }

  /** What to draw this frame with, and into. Resizing blanks a canvas, so it happens only here. */
  acquire(): { viewport: Viewport; view: GPUTextureView } {
    const { canvas, device } = this;
    const ratio = Math.min(devicePixelRatio, this.mostPixelRatio);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((length) =>
      Math.min(Math.max(Math.round(length * ratio), 1), device.limits.maxTextureDimension2D),
    );
    if (this.viewport?.width !== width || this.viewport.height !== height) {
      this.viewport?.destroy();
      this.viewport = new Viewport(device, { ...this.format, width, height });
      Object.assign(canvas, { width, height });
    }
    const view = this.context.getCurrentTexture().createView({ format: this.format.colorFormat });
    return { viewport: this.viewport, view };
  }
}
