import { describeAdapter } from '../gpu/device.ts';
import { FrameTimer } from '../gpu/timer.ts';
import { formationBounds } from '../render/formation.ts';
import { orbitAround, orbitCamera, type Orbit } from '../render/orbit.ts';
import { parseTechnique } from '../skinning/technique.ts';
import { CanvasTarget } from './canvas-target.ts';
import { Controls } from './controls.ts';
import { element } from './dom.ts';
import { runFrames } from './frame-loop.ts';
import { showLegend } from './legend.ts';
import { OrbitControl } from './orbit-control.ts';
import { Readout } from './readout.ts';
import type { Settings } from './settings.ts';
import { openingChoice } from './source.ts';
import { LabState, type Shown } from './state.ts';
import { hideError, hideProgress, showError, showProgress, showWarnings } from './status.ts';

const HOME_YAW = 0.35;
const HOME_PITCH = 0.3;

/** One crowd, its pickers and its cost. Draws until `signal` aborts. */
export function runCrowdScreen(device: GPUDevice, signal: AbortSignal): Promise<void> {
  const canvas = element<HTMLCanvasElement>('view');
  const target = new CanvasTarget(device, canvas);
  const timer = new FrameTimer(device);
  const readout = new Readout(describeAdapter(device.adapterInfo), timer.kind);
  const control = new OrbitControl(canvas, () => homeOrbit(state.shown, target.aspect));
  const controls = new Controls((change) => {
    hideError();
    void state.request(change);
  });

  let previous: Shown | undefined;
  const settings: Settings = {
    model: openingChoice(),
    technique: parseTechnique(),
    view: 'shaded',
    clip: 'mixed',
  };
  const state: LabState = new LabState(device, target.format, settings, {
    onProgress: showProgress,
    onSettled(shown, error) {
      hideProgress();
      if (error) showError(error);
      showWarnings(shown?.warnings ?? []);
      controls.show(state.wanted, shown);
      showLegend(shown?.settings.view === 'error');
      const sameScene =
        shown?.settings.model === previous?.settings.model && shown?.layout.count === previous?.layout.count;
      if (!sameScene) control.reset();
      previous = shown;
    },
  });
  element('cancel').onclick = () => state.cancel();
  element('dismiss').onclick = hideError;
  controls.show(settings);
  void state.request();

  return runFrames(async (time) => {
    const crowd = state.shown?.crowd;
    if (!crowd) return;
    const camera = orbitCamera(control.orbit, target.aspect);
    const timing = await timer.measure((encoder, passTimer) =>
      target.render(encoder, crowd, { time, camera, timer: passTimer }),
    );
    readout.record(crowd, timing);
  }, signal);
}

function homeOrbit(shown: Shown | undefined, aspect: number): Orbit {
  if (!shown) return { target: [0, 0, 0], yaw: HOME_YAW, pitch: HOME_PITCH, distance: 1 };
  return orbitAround(formationBounds(shown.asset, shown.layout), aspect, HOME_YAW, HOME_PITCH);
}
