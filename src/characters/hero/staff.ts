import { smoothstep, TAU, wave } from '../curves.ts';
import { ellipsoid, tube, type Section } from '../tube.ts';
import { part, type Part } from './part.ts';
import { boundArm, fromHand, GRIP, RIGHT } from './skeleton.ts';

const FOOT = 0.14;
const NECK = 1.68;
const ORB = { height: 1.785, radius: 0.062 };

/** A crooked shaft with an orb in a cage of three prongs. */
export function staffParts(): Part[] {
  const [x, , z] = fromHand(boundArm(RIGHT), GRIP);
  const shaft = Array.from({ length: 15 }, (_, i): Section => {
    const t = i / 14;
    const crook = 0.012 * smoothstep(0.05, 0.25, Math.abs(t - 0.58)) * Math.sin(Math.PI * t) ** 0.5;
    const radius = 0.015 + 0.008 * t + 0.014 * smoothstep(0.85, 1, t);
    return [x + crook * wave(3 * t), FOOT + (NECK - FOOT) * t, z + crook * wave(2.3 * t), radius];
  });
  const closed: Section[] = [[x, FOOT - 0.02, z, 0], ...shaft, [x, NECK + 0.03, z, 0]];

  const prong = (turn: number): Part => {
    const profile = [
      [0.015, -0.115, 0.014],
      [0.058, -0.065, 0.013],
      [0.076, 0, 0.012],
      [0.056, 0.065, 0.009],
      [0.025, 0.125, 0],
    ];
    const sections = profile.map(([reach, rise, radius], i): Section => {
      const angle = TAU * (turn + 0.05 * i);
      return [x + reach * Math.sin(angle), ORB.height + rise, z + reach * Math.cos(angle), radius];
    });
    return part('gold', [5, 7], 'staff', tube(sections, { axis: [0, 1, 0] }));
  };
  return [
    part('wood', [7, 16], 'staff', tube(closed, { axis: [0, 1, 0] })),
    part('orb', [12, 8], 'staff', ellipsoid([x, ORB.height, z], [ORB.radius, ORB.radius, ORB.radius])),
    ...[0, 1 / 3, 2 / 3].map(prong),
  ];
}
