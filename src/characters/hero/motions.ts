import type { Motion, Posture } from '../assemble.ts';
import { fraction, mix, ramp, smoothstep, wave } from '../curves.ts';
import { euler, product } from '../rotation.ts';
import { curlFingers, poseArm, poseLeg, type Footing, type Hips } from './posing.ts';
import { LEFT, LEG, RIGHT, type Side } from './skeleton.ts';

/** Lengths in metres and angles in radians. The left heel lands at phase zero. */
interface Gait {
  /** The share of the cycle that a foot is on the ground. */
  stance: number;
  /** Where a foot lands and where it leaves, along z. */
  front: number;
  back: number;
  lift: number;
  heelStrike: number;
  toeOff: number;
  crouch: number;
  bob: number;
  /** The phase at which the hips are highest: over the standing leg in a walk, in flight in a run. */
  highest: number;
  lean: number;
  armSwing: number;
  elbow: number;
}

const WALK: Gait = {
  stance: 0.6,
  front: 0.27,
  back: -0.33,
  lift: 0.05,
  heelStrike: 0.32,
  toeOff: 0.7,
  crouch: 0.034,
  bob: 0.018,
  highest: 0.29,
  lean: 0.05,
  armSwing: 0.42,
  elbow: 0.4,
};

const RUN: Gait = {
  stance: 0.36,
  front: 0.24,
  back: -0.36,
  lift: 0.12,
  heelStrike: 0.15,
  toeOff: 0.85,
  crouch: 0.052,
  bob: 0.03,
  highest: 0.42,
  lean: 0.2,
  armSwing: 0.7,
  elbow: 1.35,
};

export function heroMotions(): Motion[] {
  return [
    { name: 'walk', duration: 1.1, posture: (phase) => stride(WALK, phase) },
    { name: 'idle', duration: 4, posture: idle },
    { name: 'run', duration: 0.7, posture: (phase) => stride(RUN, phase) },
    { name: 'wave', duration: 2, posture: greet },
  ];
}

function stride(gait: Gait, phase: number): Posture {
  const { lean, armSwing, elbow } = gait;
  /** 1 when the left leg is forward. */
  const step = (lag = 0): number => wave(phase + 0.27 - lag);
  const bounce = (lag = 0): number => wave(2 * (phase - gait.highest - lag) + 0.25);
  const hips: Hips = {
    move: [0.018 * wave(phase - 0.03), gait.bob * bounce() - gait.crouch, 0],
    turn: euler(0.4 * lean, -0.1 * step(), 0.03 * wave(phase + 0.05)),
  };
  const swing = armSwing * step(0.03);
  const freeForearm = euler(swing - elbow + 0.22 * step(0.1), -0.1 * elbow, 0.2);
  const carry = -0.35 * armSwing * step(0.03);
  return {
    hips,
    ...poseLeg(LEFT, hips, footing(gait, LEFT, phase)),
    ...poseLeg(RIGHT, hips, footing(gait, RIGHT, fraction(phase + 0.5))),
    spine: { turn: euler(0.5 * lean, 0.09 * step(), -0.025 * wave(phase + 0.05)) },
    chest: { turn: euler(0.3 * lean + 0.015 * bounce(0.1), 0.12 * step(0.02), -0.015 * wave(phase)) },
    neck: { turn: euler(-0.4 * lean, -0.05 * step(0.02), 0) },
    head: { turn: euler(-0.5 * lean - 0.02 * bounce(0.12), -0.04 * step(0.02), 0) },
    ...trailing(3 * gait.bob * bounce(0.16), 0.07 * wave(phase - 0.2)),
    ...poseArm(LEFT, { upperArm: euler(swing + 0.05, 0, 0.36), forearm: freeForearm, hand: freeForearm }),
    ...curlFingers(0.1 + 0.95 * elbow),
    ...holdStaff(carry, 0.06 + 0.4 * carry - 0.3 * lean),
  };
}

function footing(gait: Gait, side: Side, phase: number): Footing {
  const { stance, front, back } = gait;
  const planted = ramp(0, stance, phase);
  const swung = ramp(stance, 1, phase);
  // The foot leaves and lands at nearly the speed of the ground, so it overshoots at both ends.
  const overshoot = 0.6 * ((back - front) / stance) * (1 - stance) * swung * (1 - swung) * (1 - 2 * swung);
  const z = mix(mix(front, back, planted), front, smoothstep(0, 1, swung)) + overshoot;
  const heel = smoothstep(0.25, 0, planted) + smoothstep(0.5, 1, swung);
  const ball = smoothstep(0.5, 1.1, planted) * smoothstep(0.8, 0.1, swung);
  return {
    sole: [side * LEG.x, gait.lift * Math.sin(Math.PI * swung) ** 1.5, z],
    roll: gait.toeOff * ball - gait.heelStrike * heel,
    toeGrip: smoothstep(0.5, 0, swung),
    splay: 0.1,
  };
}

function idle(phase: number): Posture {
  const breath = wave(2 * phase);
  const forearm = euler(-0.35 - 0.04 * wave(2 * phase - 0.1), 0, 0.24);
  return {
    ...stand(wave(phase), breath),
    neck: { turn: euler(0, 0.12 * wave(phase + 0.1), 0) },
    head: { turn: euler(0.03 * wave(2 * phase + 0.2), 0.2 * wave(phase + 0.12), 0.03 * wave(phase)) },
    ...trailing(0.02 * wave(2 * phase - 0.2), 0.05 * wave(phase - 0.15)),
    ...poseArm(
      LEFT,
      { upperArm: euler(0.05, 0, 0.36 + 0.015 * breath), forearm, hand: forearm },
      0.02 * breath,
    ),
    ...curlFingers(0.35 + 0.08 * breath),
    ...holdStaff(0.08 + 0.015 * breath, 0.02),
  };
}

function greet(phase: number): Posture {
  const flap = (lag: number): number => wave(3 * phase - lag);
  const arm = {
    upperArm: euler(-0.45, 0, 1.3 + 0.06 * flap(-0.08)),
    forearm: product(euler(0, -0.35, 2.55 + 0.27 * flap(0)), euler(0, 0.6, 0)),
    hand: product(euler(0, -0.15, 2.7 + 0.5 * flap(0.08)), euler(0, 1.55, 0)),
  };
  return {
    ...stand(-0.6 + 0.4 * wave(phase), 0.5 * flap(0.1)),
    neck: { turn: euler(-0.03, 0.04, 0.04) },
    head: { turn: euler(-0.04 + 0.025 * wave(2 * phase), 0.05, 0.07 + 0.03 * wave(phase)) },
    ...trailing(0.02 * wave(2 * phase - 0.2), 0.05 * flap(0.25)),
    ...poseArm(LEFT, arm, 0.2),
    ...curlFingers(-0.1),
    ...holdStaff(0.08, 0.02),
  };
}

/** Both feet on the ground, with the weight shifted towards the left one by `shift`, from -1 to 1. */
function stand(shift: number, breath: number): Posture {
  const hips: Hips = {
    move: [0.02 * shift, 0.003 * breath - 0.016, 0],
    turn: euler(0, 0.03 * shift, 0.025 * shift),
  };
  const leg = (side: Side): Posture =>
    poseLeg(side, hips, { sole: [side * 0.125, 0, side * 0.035], roll: 0, toeGrip: 1, splay: 0.25 });
  return {
    hips,
    ...leg(LEFT),
    ...leg(RIGHT),
    spine: { turn: euler(-0.008 * breath, 0, -0.025 * shift) },
    chest: { turn: euler(-0.018 * breath, -0.02 * shift, -0.015 * shift) },
  };
}

/** The beard and the point of the hat, which lag behind the head. */
function trailing(nod: number, sway: number): Posture {
  return {
    beard: { turn: euler(-0.08 - 0.7 * nod, 0, 0.7 * sway) },
    hat: { turn: euler(nod, 0, 0.6 * sway) },
    hatTip: { turn: euler(2.2 * nod, 0, 1.6 * sway) },
  };
}

/** `swing` takes the arm backwards, and `tilt` the head of the staff forwards. */
function holdStaff(swing: number, tilt: number): Posture {
  return poseArm(RIGHT, {
    upperArm: euler(swing, 0, -0.55),
    forearm: euler(-1.45 + swing, -0.65, 0),
    hand: product(euler(tilt, 0, -0.03), euler(-Math.PI / 2, -0.5, 0)),
  });
}
