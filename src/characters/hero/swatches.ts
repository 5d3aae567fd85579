import { coat, shade, type Finish, type Swatch, type Texel } from '../atlas.ts';
import { bell, fraction, mix, smoothstep, TAU, wave } from '../curves.ts';

const SKY_CLOTH: Finish = { color: [0.47, 0.68, 0.85], roughness: 0.72 };
const NIGHT_CLOTH: Finish = { color: [0.21, 0.24, 0.54], roughness: 0.8 };
const LINEN: Finish = { color: [0.93, 0.88, 0.76], roughness: 0.85 };
const CRIMSON: Finish = { color: [0.66, 0.17, 0.2], roughness: 0.65 };
const GOLD: Finish = { color: [0.98, 0.77, 0.33], roughness: 0.38, metallic: 0.6 };
const LEATHER: Finish = { color: [0.47, 0.28, 0.16], roughness: 0.52 };
const DARK_LEATHER: Finish = { color: [0.24, 0.15, 0.1], roughness: 0.65 };
const TAN_LEATHER: Finish = { color: [0.68, 0.47, 0.27], roughness: 0.6 };
const SKIN: Finish = { color: [0.95, 0.73, 0.59], roughness: 0.58 };
const BLUSH: Finish = { color: [0.93, 0.52, 0.45], roughness: 0.5 };
const HAIR: Finish = { color: [0.95, 0.95, 0.96], roughness: 0.65 };
const WOOD: Finish = { color: [0.5, 0.33, 0.19], roughness: 0.68 };

/** How far the robe stands out at u, from -1 to 1. Its shape and its painted shadows both follow this. */
export function robeFold(u: number, v: number): number {
  return Math.cos(TAU * 11 * (u - 0.5) + 1.1 * wave(3 * u) + 0.5 * wave(2 * u + 0.6 * v));
}

/** 1 where a signed distance is negative, with an edge `blur` wide to either side. */
const inside = (distance: number, blur: number): number => smoothstep(blur, -blur, distance);

const stripe = (x: number, center: number, halfWidth: number, blur: number): number =>
  inside(Math.abs(x - center) - halfWidth, blur);

/** The offset from the middle of the nearest of `count` cells, as a share of the whole. */
const cell = (u: number, count: number): number => (fraction(u * count) - 0.5) / count;

/** A four-pointed star, in metres. */
function star(x: number, y: number, radius: number): number {
  if (Math.abs(x) + Math.abs(y) > radius * 1.2) return 0;
  return inside(Math.abs(x / radius) ** 0.65 + Math.abs(y / radius) ** 0.65 - 1, 0.13);
}

/** A dark border of gold stars between two cords. `y` runs from its edge; lengths are in metres. */
function border(texel: Texel, x: number, y: number, width: number): void {
  if (y > width + 0.02) return;
  coat(texel, NIGHT_CLOTH, inside(y - width, 0.004), 0.002);
  const cords = stripe(y, 0.004, 0.012, 0.005) + stripe(y, width, 0.007, 0.005);
  coat(texel, GOLD, Math.min(1, cords + star(x, y - width * 0.54, width * 0.34)), 0.003);
}

function paintRobe(texel: Texel, u: number, v: number): void {
  const fromFront = Math.abs(u - 0.5);
  const panel = mix(0.052, 0.036, v);
  coat(texel, SKY_CLOTH);
  // Gathers under the belt, too fine for the mesh.
  texel.height += 0.003 * smoothstep(0.55, 1, v) * wave(33 * u + 0.4 * wave(5 * u));
  coat(texel, LINEN, inside(fromFront - panel, 0.002), -0.002);
  coat(texel, GOLD, stripe(fromFront, panel, 0.0045, 0.002), 0.003);
  border(texel, cell(u, 22) * 2, v * 0.76, 0.1);
  shade(texel, (0.96 + 0.04 * robeFold(u, v)) * mix(1, 0.8, smoothstep(0.88, 1, v)));
}

function paintTunic(texel: Texel, u: number, v: number): void {
  const fromFront = Math.abs(u - 0.5);
  coat(texel, SKY_CLOTH);
  texel.height += 0.003 * smoothstep(0.55, 0, v) * wave(19 * u + 0.4 * wave(3 * u));
  coat(texel, LINEN, inside(fromFront - 0.036, 0.004));
  coat(texel, GOLD, stripe(fromFront, 0.036, 0.005, 0.004), 0.003);
  shade(texel, mix(1, 0.75, smoothstep(0.4, 0.75, v)));
}

function paintMantle(texel: Texel, u: number, v: number): void {
  coat(texel, NIGHT_CLOTH);
  const cords = stripe(v, 0.145, 0.045, 0.015) + stripe(v, 0.245, 0.012, 0.012);
  coat(texel, GOLD, cords + star(cell(u, 10) * 1.5, (v - 0.42) * 0.42, 0.036), 0.003);
  coat(texel, CRIMSON, smoothstep(0.74, 0.77, v), 0.003);
}

function paintSleeve(texel: Texel, u: number, v: number): void {
  coat(texel, SKY_CLOTH);
  texel.height += 0.004 * bell(0.42, 0.14, v) * wave(11 * v + 0.5 * wave(u) + 0.2 * wave(3 * u));
  texel.height += 0.003 * smoothstep(0.45, 0.7, v) * wave(6 * u + v);
  border(texel, cell(u, 8) * 0.62, Math.max(0.86 - v, 0) * 0.55, 0.062);
  coat(texel, CRIMSON, smoothstep(0.89, 0.91, v));
  shade(texel, mix(1, 0.4, smoothstep(0.9, 1, v)));
}

function paintCrown(texel: Texel, u: number, v: number): void {
  const girth = mix(1.05, 0.2, v);
  coat(texel, NIGHT_CLOTH);
  texel.height += 0.004 * bell(0.6, 0.25, v) * wave(6 * v + 0.5 * wave(u));
  const stars =
    star(cell(u, 5) * girth, (v - 0.29) * 0.6, 0.036) +
    star(cell(u + 0.125, 4) * girth, (v - 0.48) * 0.6, 0.028);
  coat(texel, CRIMSON, inside(v - 0.15, 0.008), 0.004);
  coat(texel, GOLD, stars + stripe(v, 0.155, 0.008, 0.008), 0.002);
  buckle(texel, (u - 0.5) * girth, (v - 0.088) * 0.6, 0.036);
}

function buckle(texel: Texel, x: number, y: number, radius: number): void {
  const distance = ((x / 1.2) ** 4 + y ** 4) ** 0.25;
  coat(texel, GOLD, stripe(distance, radius * 0.8, radius * 0.22, 0.004), 0.005);
}

function paintBelt(texel: Texel, u: number, v: number): void {
  coat(texel, LEATHER);
  coat(
    texel,
    TAN_LEATHER,
    stripe(Math.abs(v - 0.5), 0.27, 0.02, 0.03) * smoothstep(-0.4, 0.2, wave(52 * u)),
    0.001,
  );
  const stud = inside(Math.hypot(cell(u, 14) * 1.15, (v - 0.5) * 0.1) - 0.007, 0.004);
  coat(texel, GOLD, stud, 0.004);
  buckle(texel, (u - 0.5) * 1.15, (v - 0.5) * 0.1, 0.04);
}

function paintHair(texel: Texel, u: number, v: number): void {
  const strands =
    0.6 * wave(17 * u + 0.35 * wave(1.5 * v + 0.3 * wave(3 * u))) + 0.4 * wave(29 * u - 0.5 * wave(v));
  coat(texel, HAIR);
  texel.height = 0.002 * strands;
  shade(texel, 0.93 + 0.06 * strands);
}

function paintFace(texel: Texel, u: number, v: number): void {
  const fromFront = Math.abs(u - 0.5);
  coat(texel, SKIN);
  coat(texel, BLUSH, 0.7 * bell(0.1, 0.045, fromFront) * bell(0.45, 0.05, v), 0.008);
  const socket = bell(0.066, 0.04, fromFront) * bell(0.55, 0.07, v);
  shade(texel, 1 - 0.08 * socket);
  texel.height += 0.0007 * bell(0.135, 0.025, fromFront) * bell(0.54, 0.05, v) * wave(22 * v);
}

/** The eye looks along its pole, at v = 1. */
function paintEye(texel: Texel, u: number, v: number): void {
  coat(texel, { color: [0.97, 0.96, 0.94], roughness: 0.25 });
  coat(texel, { color: [0.14, 0.38, 0.58], roughness: 0.2 }, smoothstep(0.73, 0.76, v));
  coat(texel, { color: [0.03, 0.03, 0.05], roughness: 0.2 }, smoothstep(0.84, 0.87, v));
  coat(texel, HAIR, stripe(u, 0.1, 0.05, 0.02) * stripe(v, 0.86, 0.035, 0.015));
}

function paintBootLeg(texel: Texel, u: number, v: number): void {
  coat(texel, LEATHER);
  texel.height += 0.002 * bell(0.15, 0.12, v) * wave(9 * v + 0.3 * wave(2 * u));
  coat(texel, TAN_LEATHER, smoothstep(0.3, 0.33, v), 0.003);
  coat(texel, DARK_LEATHER, smoothstep(0.66, 0.7, v));
}

/** The sole is at u = 0.5. */
function paintBootFoot(texel: Texel, u: number, v: number): void {
  coat(texel, LEATHER);
  coat(texel, DARK_LEATHER, stripe(v, 0.47, 0.035, 0.015), 0.003);
  coat(texel, DARK_LEATHER, stripe(u, 0.5, 0.2, 0.01), 0.003);
  coat(texel, GOLD, smoothstep(0.86, 0.88, v), 0.002);
}

function paintPouch(texel: Texel, u: number, v: number): void {
  coat(texel, TAN_LEATHER);
  coat(texel, LEATHER, smoothstep(-0.02, 0.02, v - 0.66 + 0.2 * bell(0.5, 0.2, u)), 0.004);
  coat(texel, GOLD, inside(Math.hypot((u - 0.5) * 0.3, (v - 0.54) * 0.2) - 0.01, 0.003), 0.004);
}

function paintWood(texel: Texel, u: number, v: number): void {
  const grain = wave(4 * u + 3 * v + 0.3 * wave(5 * v));
  coat(texel, WOOD);
  texel.height = 0.0012 * grain;
  shade(texel, 0.92 + 0.08 * grain);
  coat(texel, CRIMSON, stripe(v, 0.57, 0.07, 0.006), 0.002 * wave(36 * v + u));
  coat(
    texel,
    GOLD,
    stripe(Math.abs(v - 0.57), 0.075, 0.006, 0.006) + smoothstep(0.44, 0.45, Math.abs(v - 0.5)),
  );
}

function paintOrb(texel: Texel, u: number, v: number): void {
  coat(texel, { color: [0.2, 0.8, 0.85], roughness: 0.15 });
  coat(
    texel,
    { color: [0.75, 1, 0.95], roughness: 0.15 },
    0.6 * bell(0.55, 0.3, v) * (0.5 + 0.5 * wave(2 * u + 2 * v)),
  );
  texel.glow = 0.8;
}

function paintBrim(texel: Texel, _u: number, v: number): void {
  coat(texel, NIGHT_CLOTH);
  coat(texel, GOLD, stripe(v, 0.5, 0.11, 0.02), 0.002);
}

const plain =
  (finish: Finish): Swatch['paint'] =>
  (texel) =>
    coat(texel, finish);

export const SWATCHES = {
  robe: { pixels: [0, 0, 512, 168], metres: [1.8, 0.76], paint: paintRobe },
  mantle: { pixels: [0, 168, 352, 96], metres: [1.5, 0.42], paint: paintMantle },
  tunic: { pixels: [352, 168, 160, 56], metres: [1.1, 0.35], paint: paintTunic },
  brim: { pixels: [352, 224, 32, 40], metres: [1.8, 0.4], paint: paintBrim },
  lining: {
    pixels: [384, 224, 32, 40],
    metres: [1, 1],
    paint: plain({ ...CRIMSON, color: [0.3, 0.09, 0.12] }),
  },
  gold: { pixels: [416, 224, 32, 40], metres: [1, 1], paint: plain(GOLD) },
  orb: { pixels: [448, 224, 64, 40], metres: [0.4, 0.2], paint: paintOrb },
  crown: { pixels: [0, 264, 224, 136], metres: [0.8, 0.6], paint: paintCrown },
  belt: { pixels: [224, 264, 288, 40], metres: [1.15, 0.1], paint: paintBelt },
  hair: { pixels: [224, 304, 160, 48], metres: [0.7, 0.4], paint: paintHair },
  eye: { pixels: [384, 304, 64, 48], metres: [0.15, 0.08], paint: paintEye },
  pouch: { pixels: [448, 304, 64, 48], metres: [0.3, 0.2], paint: paintPouch },
  bootLeg: { pixels: [224, 352, 48, 48], metres: [0.4, 0.35], paint: paintBootLeg },
  bootFoot: { pixels: [272, 352, 80, 48], metres: [0.35, 0.35], paint: paintBootFoot },
  skin: { pixels: [352, 352, 48, 48], metres: [1, 1], paint: plain(SKIN) },
  nose: { pixels: [400, 352, 48, 48], metres: [1, 1], paint: plain({ ...SKIN, color: [0.95, 0.65, 0.54] }) },
  wood: { pixels: [448, 352, 64, 160], metres: [0.14, 1.6], paint: paintWood },
  sleeve: { pixels: [0, 400, 224, 112], metres: [0.55, 0.6], paint: paintSleeve },
  face: { pixels: [224, 400, 224, 112], metres: [0.95, 0.5], paint: paintFace },
} satisfies Record<string, Swatch>;
