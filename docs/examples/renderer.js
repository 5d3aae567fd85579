// Stands for your renderer: boxes in a multisampled float target with reversed depth. It imports nothing of Sinew's.
import code from './renderer.wgsl?raw';

export const TARGET = {
  colorFormat: 'rgba16float',
  depthFormat: 'depth32float',
  depthCompare: 'greater',
  sampleCount: 4,
};

/** Offsets in floats within `Frame` of renderer.wgsl. */
const [SUN, TOWARD_SUN, BOXES, BOX_FLOATS, MOST_BOXES] = [16, 32, 36, 20, 8];

/** `shadows` has a depth `texture` and the sun's `viewProjection`. */
export function createRenderer(device, canvas, shadows, towardSun) {
  const context = canvas.getContext('webgpu');
  const canvasFormat = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format: canvasFormat });

  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
  const attachment = (format, sampleCount) =>
    device.createTexture({ size: [canvas.width, canvas.height], format, sampleCount, usage }).createView();
  const samples = attachment(TARGET.colorFormat, TARGET.sampleCount);
  const depth = attachment(TARGET.depthFormat, TARGET.sampleCount);
  const picture = attachment(TARGET.colorFormat, 1);

  const frame = new Float32Array(BOXES + BOX_FLOATS * MOST_BOXES);
  const buffer = device.createBuffer({
    size: frame.byteLength,
    usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
  });
  frame.set(towardSun, TOWARD_SUN);
  let boxCount = 0;

  const module = device.createShaderModule({ code });
  /** Returns a function that draws with the pipeline. `bindings` are by number. */
  const drawer = (entryPoint, state, bindings) => {
    const pipeline = device.createRenderPipeline({
      layout: 'auto',
      vertex: { module, entryPoint },
      ...state,
    });
    const entries = Object.entries(bindings).map(([binding, resource]) => ({ binding: +binding, resource }));
    const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
    return (pass, vertices, instances) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      pass.draw(vertices, instances);
    };
  };
  const castShadows = drawer(
    'fromSun',
    { depthStencil: { format: shadows.texture.format, depthCompare: 'less', depthWriteEnabled: true } },
    { 0: { buffer } },
  );
  const shadowSampler = device.createSampler({
    compare: 'less-equal',
    magFilter: 'linear',
    minFilter: 'linear',
  });
  const drawBoxes = drawer(
    'fromCamera',
    {
      fragment: { module, entryPoint: 'shade', targets: [{ format: TARGET.colorFormat }] },
      depthStencil: {
        format: TARGET.depthFormat,
        depthCompare: TARGET.depthCompare,
        depthWriteEnabled: true,
      },
      multisample: { count: TARGET.sampleCount },
    },
    { 0: { buffer }, 1: shadows.texture.createView(), 2: shadowSampler },
  );
  const toneMap = drawer(
    'cover',
    { fragment: { module, entryPoint: 'toneMap', targets: [{ format: canvasFormat }] } },
    { 3: picture },
  );

  return {
    /** Returns the box's matrix, which may be changed at any time. */
    addBox(color) {
      const at = BOXES + BOX_FLOATS * boxCount++;
      frame.set(color, at + 16);
      return frame.subarray(at, at + 16);
    },
    drawShadow: (pass) => castShadows(pass, 36, boxCount),
    /** `drawGuests` is handed the open pass. */
    render(encoder, camera, drawGuests) {
      frame.set(camera.viewProjection);
      frame.set(shadows.viewProjection, SUN);
      device.queue.writeBuffer(buffer, 0, frame);

      const clearValue = [0.2, 0.33, 0.55, 1];
      const pass = encoder.beginRenderPass({
        colorAttachments: [
          { view: samples, resolveTarget: picture, clearValue, loadOp: 'clear', storeOp: 'discard' },
        ],
        depthStencilAttachment: {
          view: depth,
          depthClearValue: 0,
          depthLoadOp: 'clear',
          depthStoreOp: 'discard',
        },
      });
      drawGuests(pass);
      drawBoxes(pass, 36, boxCount);
      pass.end();

      const view = context.getCurrentTexture().createView();
      const last = encoder.beginRenderPass({
        colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }],
      });
      toneMap(last, 3, 1);
      last.end();
    },
  };
}
