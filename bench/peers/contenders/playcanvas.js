import * as pc from 'playcanvas';
import { VatCharacters } from 'playcanvas/scripts/esm/vat/vat-characters.mjs';
import { convertToVat } from 'playcanvas/scripts/esm/vat/vat-converter.mjs';

/** The engine's own crowd script, at its default rate and with the cheaper of its two materials. */
export async function create({ canvas, scene, animationFrames }) {
  const app = await createApp(canvas);
  const add = (type, options) => {
    const entity = new pc.Entity();
    entity.addComponent(type, options);
    app.root.addChild(entity);
    return entity;
  };

  const { position, target, fieldOfView, near, far } = scene.camera;
  const camera = add('camera', {
    fov: fieldOfView * pc.math.RAD_TO_DEG,
    nearClip: near,
    farClip: far,
    clearColor: pc.Color.BLACK,
    frustumCulling: false,
    gammaCorrection: pc.GAMMA_NONE,
    toneMapping: pc.TONEMAP_NONE,
  });
  camera.setPosition(...position);
  camera.lookAt(...target);
  // A light shines down its own Y axis.
  const light = add('light', { type: 'directional', intensity: 0.8 });
  light.setRotation(new pc.Quat().setFromDirections(pc.Vec3.UP, new pc.Vec3(scene.towardLight)));

  const container = await new Promise((resolve, reject) => {
    app.assets.loadFromUrl(scene.url, 'container', (error, asset) =>
      error ? reject(new Error(error)) : resolve(asset.resource),
    );
  });
  app.start();
  const crowd = add('script').script.create(VatCharacters, { properties: { light } });
  // By default the converter makes the character one unit tall.
  await crowd.setData(await convertToVat(app, container, { normalize: false, embedAlbedo: false }));
  crowd.count = scene.instances.length;
  scene.instances.forEach(({ position, heading, phase }, i) => {
    crowd.setPosition(i, new pc.Vec3(position));
    crowd.setEulerAngles(i, 0, heading * pc.math.RAD_TO_DEG, 0);
    crowd.setAnimation(i, 0, 1, true, phase);
  });
  return animationFrames.step;
}

async function createApp(canvas) {
  const graphicsDevice = await pc.createGraphicsDevice(canvas, {
    deviceTypes: [pc.DEVICETYPE_WEBGPU],
    antialias: false,
    stencil: false,
    alpha: false,
  });
  const app = new pc.AppBase(canvas);
  app.init(
    Object.assign(new pc.AppOptions(), {
      graphicsDevice,
      componentSystems: [
        pc.RenderComponentSystem,
        pc.CameraComponentSystem,
        pc.LightComponentSystem,
        pc.ScriptComponentSystem,
      ],
      resourceHandlers: [pc.ContainerHandler, pc.TextureHandler],
    }),
  );
  app.maxDeltaTime = Infinity;
  // Only local lights need it.
  app.scene.clusteredLightingEnabled = false;
  return app;
}
