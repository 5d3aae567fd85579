/**
 * Odd but valid things that files contain, each as a function that adds one mesh to a `TinyGltf` and returns
 * `{ node, channels }`. Where three.js cannot pose it, `positions(time)` is the answer in closed form.
 *
 * Joints that share a vertex differ only by a slide within the triangle's plane. Both blends then have the same
 * answer, and the true normal is that of the posed triangle.
 */
import { TinyGltf } from '../support/tiny-gltf.js';

const thrice = (values) => [...values, ...values, ...values];
const slanted = (count) => Array(count * 3).fill(Math.sqrt(1 / 3));

/** Slanted against every axis, so that a scale along any of them turns its normal. */
export const FACE = { POSITION: [1, 0, 0, 0, 1, 0, 0, 0, 1], NORMAL: slanted(3) };
const STRIP = { POSITION: [...FACE.POSITION, -1, 1, 1], NORMAL: slanted(4) };
const FAN = { POSITION: [...FACE.POSITION, 1, -1, 1], NORMAL: slanted(4) };
const PAIR = { JOINTS_0: thrice([0, 1, 0, 0]), WEIGHTS_0: [1, 0, 0, 0, 0.5, 0.5, 0, 0, 0.25, 0.75, 0, 0] };
const ODD = {
  JOINTS_0: [0, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1],
  WEIGHTS_0: [0.49, 0.49, 0, 0, 0.3, 0.6, 0.3, 0, 0, 0.1, 0, 0.9],
};

const about = (angle) => [0.6, 0, 0.8].map((k) => k * Math.sin(angle / 2)).concat(Math.cos(angle / 2));
const negated = (values) => values.map((value) => -value);
const moveBy = (x, y, z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
const keys = (node, path, values, rest) => ({ node, path, times: [0, 1], values: values.flat(), ...rest });
const turn = (node) => keys(node, 'rotation', [about(0), about(1.2)]);
const slide = (node, by = 0.2) => keys(node, 'translation', [0, 0, 0, by, -by, 0]);

/** An unskinned mesh, on a node that turns unless `channelOf` says otherwise. */
const loose =
  (primitive, properties, channelOf = turn) =>
  (gltf) => {
    const node = gltf.node({ mesh: gltf.mesh(primitive), ...properties });
    return { node, channels: [channelOf(node)] };
  };
const keyed = (path, values, rest) => loose(FACE, {}, (node) => keys(node, path, values, rest));

/** A root that turns, and a tip that slides. */
const limb =
  ({ primitive, root: rootProperties, node: properties, binds, scales } = {}) =>
  (gltf) => {
    const tip = gltf.node();
    const root = gltf.node({ children: [tip], ...rootProperties });
    const mesh = gltf.mesh({ ...FACE, ...PAIR, ...primitive });
    const node = gltf.node({ mesh, skin: gltf.skin([root, tip], binds), ...properties });
    const scaling = scales ? [keys(root, 'scale', scales)] : [];
    return { node, root, tip, channels: [turn(root), slide(tip), ...scaling] };
  };

const scaledBy = (scale) => ({
  primitive: { POSITION: FACE.POSITION.map((value) => value / scale) },
  root: { scale: [scale, scale, scale] },
});

function inUnits(scale) {
  return (gltf) => {
    const { node, root, tip } = limb(scaledBy(scale))(gltf);
    return { node, channels: [turn(root), slide(tip, 0.2 / scale)] };
  };
}

function eightInfluences(gltf) {
  const joints = Array.from({ length: 8 }, () => gltf.node());
  const weightOf = (vertex, joint) => (((joint + vertex * 3) % 8) + 1) / 36;
  const weights = (set) => [0, 1, 2].flatMap((vertex) => set.map((joint) => weightOf(vertex, joint)));
  const [low, high] = [0, 4].map((first) => [0, 1, 2, 3].map((k) => first + k));
  const sets = {
    JOINTS_0: thrice(low),
    WEIGHTS_0: weights(low),
    JOINTS_1: thrice(high),
    WEIGHTS_1: weights(high),
  };
  const travel = (vertex) => joints.reduce((sum, _, joint) => sum + (weightOf(vertex, joint) * joint) / 8, 0);
  return {
    node: gltf.node({ mesh: gltf.mesh({ ...FACE, ...sets }), skin: gltf.skin(joints) }),
    channels: joints.map((node, joint) => slide(node, joint / 8)),
    positions: (time) =>
      FACE.POSITION.map((x, i) => x + [1, -1, 0][i % 3] * travel(Math.floor(i / 3)) * time),
  };
}

function noWeights(gltf) {
  const primitive = { JOINTS_0: thrice([1, 0, 0, 0]), WEIGHTS_0: thrice([0, 0, 0, 0]) };
  const { node, channels } = limb({ primitive })(gltf);
  return {
    node,
    channels: [...channels, slide(node)],
    positions: (time) => FACE.POSITION.map((x, i) => x + [0.2, -0.2, 0][i % 3] * time),
  };
}

export const RIGID = {
  'no inverse bind matrices': limb(),
  'odd weights': limb({ primitive: ODD }),
  'all weights zero': noWeights,
  'a joint out of range under a zero weight': limb({ primitive: { JOINTS_0: thrice([0, 1, 999, 0]) } }),
  'eight influences': eightInfluences,
  'a transform on the skinned node and its parent': (gltf) => {
    const { node, channels } = limb({ node: { translation: [5, 0, 0], scale: [2, -3, 4] } })(gltf);
    return { node, channels: [...channels, turn(gltf.node({ children: [node], translation: [0, 7, 0] }))] };
  },
  'a plain node between joints': (gltf) => {
    const { node, root, tip } = limb({ binds: [...moveBy(0, 0, 0), ...moveBy(0, -1, 1)] })(gltf);
    const between = gltf.node({ children: [tip] });
    gltf.json.nodes[root].children = [between];
    gltf.json.nodes[tip].translation = [0, 1, -1];
    return { node, channels: [turn(root), slide(between)] };
  },
  'two roots, in the opposite order': (gltf) => {
    const roots = [gltf.node(), gltf.node()];
    const node = gltf.node({ mesh: gltf.mesh({ ...FACE, ...PAIR }), skin: gltf.skin(roots.toReversed()) });
    return { node, channels: [slide(roots[0]), slide(roots[1], -0.1)] };
  },
  'a second skin on the same joints': (gltf) => {
    const { root, tip, channels } = limb()(gltf);
    const skin = gltf.skin([tip, root], [...moveBy(0.3, 0, 0), ...moveBy(0.3, 0, 0)]);
    return { node: gltf.node({ mesh: gltf.mesh({ ...FACE, ...PAIR }), skin }), channels };
  },
  'a prop on a joint': (gltf) => {
    const { tip, channels } = limb()(gltf);
    const node = gltf.node({ mesh: gltf.mesh(FACE), translation: [0, 0.4, 0], rotation: about(2) });
    gltf.json.nodes[tip].children = [node];
    return { node, channels };
  },
  'an animated node with no skin': loose(FACE),
  'a scale of 0.01': inUnits(0.01),
  'a scale of 100': inUnits(100),
  STEP: keyed('rotation', [about(0), about(1), about(-1)], { times: [0, 0.3, 0.7], interpolation: 'STEP' }),
  'CUBICSPLINE translation': keyed('translation', [0, 0, 0, 0, 0, 0, 2, 0, 1, 0, -2, 0, 0.5, 0, 0, 0, 0, 0], {
    interpolation: 'CUBICSPLINE',
  }),
  'CUBICSPLINE rotation': keyed(
    'rotation',
    [[0, 0, 0, 0], about(0), [0, 1, 0, 0], [1, 0, 0, 0], about(1), [0, 0, 0, 0]],
    {
      interpolation: 'CUBICSPLINE',
    },
  ),
  'a late first key and an early last': keyed('rotation', [about(1), about(2)], { times: [0.4, 0.8] }),
  'one key': keyed('rotation', [about(1)], { times: [0.5] }),
  'quaternions that flip sign': keyed('rotation', [about(0), negated(about(0.7)), about(1.4)], {
    times: [0, 0.5, 1],
  }),
  'no normals': limb({ primitive: { NORMAL: undefined } }),
  'a strip': loose({ ...STRIP, mode: 5 }),
  'a fan': loose({ ...FAN, mode: 6 }),
  'degenerate triangles': limb({ primitive: { indices: [0, 0, 1, 0, 1, 2, 2, 2, 2] } }),
};

const stretched = (scale) => limb({ root: { scale } });
const vanishing = (specimen) => (gltf) => ({ ...specimen(gltf), collapses: true });
const mirrored = (specimen) => (gltf) => ({ ...specimen(gltf), mirrors: true });

export const SCALED = {
  'no scale': limb(),
  'a non-uniform scale': stretched([1.5, 0.5, 1]),
  'a scale that becomes non-uniform': limb({ scales: [1, 1, 1, 0.4, 1.5, 1] }),
  'a shear from a scaled parent': (gltf) => {
    const { node, root, channels } = limb()(gltf);
    gltf.node({ children: [root], scale: [1.5, 0.5, 1] });
    return { node, channels };
  },
  'a mirrored skin': mirrored(stretched([-1, 1, 1])),
  'a mirrored prop': mirrored(loose(FACE, { scale: [1, -1.5, 1] })),
  'a mirror in the clip alone': mirrored(limb({ scales: [1, 1, -1, 1, 1, -0.5] })),
  'two mirrors that cancel': stretched([-1, -1, 1]),
  'a scale of zero': vanishing(stretched([0, 0, 0])),
  'a scale of zero on one axis': vanishing(stretched([1, 0, 1])),
  'a scale that falls to zero': vanishing(limb({ scales: [1, 1, 1, 0, 0, 0] })),
  'a scale that passes through zero': vanishing(limb({ scales: [1, 1, 1, -1, 1, 1] })),
  'a prop that a clip shows': (gltf) => {
    const show = (node) => keys(node, 'scale', [0.5, 0.5, 0.5, 1, 1, 1]);
    return loose(FACE, { scale: [0, 0, 0] }, show)(gltf);
  },
};

const FAR = 100_000;

export const DISTANT = {
  'odd weights on joints 100 km away': limb({ primitive: ODD, root: { translation: [FAR, 0, 0] } }),
  'odd weights on vertices 100 km away': limb({
    primitive: { ...ODD, POSITION: FACE.POSITION.map((x, i) => (i % 3 ? x : x + FAR)) },
    root: { translation: [FAR, 0, 0] },
    binds: [...moveBy(-FAR, 0, 0), ...moveBy(-FAR, 0, 0)],
  }),
};

/** A triangle on each of `count` joints, which form a binary tree. One in 37 turns. */
export function manyJoints(count) {
  const specimen = (gltf) => {
    const joints = Array.from({ length: count }, (_, joint) => {
      const children = [joint * 2 + 1, joint * 2 + 2].filter((child) => child < count);
      return gltf.node({ translation: [joint % 2 ? 0.2 : -0.2, 0.2, (joint % 5) / 20], children });
    });
    const mesh = gltf.mesh({
      POSITION: joints.flatMap(() => FACE.POSITION),
      NORMAL: slanted(count * 3),
      JOINTS_0: joints.flatMap((joint) => thrice([joint, 0, 0, 0])),
      WEIGHTS_0: joints.flatMap(() => thrice([1, 0, 0, 0])),
    });
    const channels = joints.filter((joint) => joint % 37 === 0).map(turn);
    return { node: gltf.node({ mesh, skin: gltf.skin(joints) }), channels };
  };
  return { [`${count} joints`]: specimen };
}

/** All the specimens in one file with no clips yet, each on a node that has its name. */
export function assemble(specimens) {
  const gltf = new TinyGltf();
  const mesh = gltf.mesh.bind(gltf);
  gltf.mesh = (primitive) => mesh(Object.fromEntries(Object.entries(primitive).filter(([, data]) => data)));
  const parts = Object.entries(specimens).map(([name, specimen]) => {
    const part = { name, ...specimen(gltf) };
    gltf.json.nodes[part.node].name = name;
    return part;
  });
  return { gltf, parts, channels: parts.flatMap((part) => part.channels) };
}
