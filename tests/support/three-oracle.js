import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { AnimationMixer, Box3, LoopOnce, Material, Quaternion, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

/**
 * Poses a glTF or GLB file with three.js, which shares no code with Sinew. `positions(clipIndex, time)` gives
 * world-space positions as one flat array per triangle primitive, in the order of `Model.meshes`. Each array
 * also carries the primitive's triangle list as `indices`. Time is clamped; no clip means the default pose.
 */
export async function threeOracle(pathOrBytes) {
  const isPath = typeof pathOrBytes === 'string';
  const bytes = new Uint8Array(isPath ? await readFile(pathOrBytes) : pathOrBytes);
  const loader = new GLTFLoader().register((parser) =>
    withoutBrowser(parser, isPath && dirname(pathOrBytes)),
  );
  const { scene, animations, parser } = await loader.parseAsync(bytes.buffer, '');
  for (const clip of animations) clip.tracks.forEach(normalizeRotationKeys);
  const meshes = [];
  scene.traverse((object) => object.isMesh && meshes.push(object));
  const nodes = await parser.getDependencies('node');
  const roots = [scene, ...nodes.filter((node) => !node.parent)];

  return {
    positions(clipIndex, time = 0) {
      const mixer = new AnimationMixer(scene);
      if (clipIndex !== undefined) {
        const clip = animations[clipIndex];
        const action = mixer.clipAction(clip).setLoop(LoopOnce).play();
        action.paused = true;
        action.time = Math.min(Math.max(time, 0), clip.duration);
        mixer.update(0);
      }
      for (const root of roots) root.updateMatrixWorld(true);
      const positions = meshes.map(worldPositions);
      mixer.stopAllAction();
      return positions;
    },
  };
}

/** A loader plugin that skips materials, which need a DOM, and reads buffers without `fetch`. */
function withoutBrowser(parser, folder) {
  const loadEmbedded = parser.loadBuffer.bind(parser);
  parser.loadBuffer = async (index) => {
    const { uri } = parser.json.buffers[index];
    if (uri === undefined) return loadEmbedded(index);
    const bytes = uri.startsWith('data:')
      ? Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64')
      : await readFile(resolve(folder, decodeURIComponent(uri)));
    return new Uint8Array(bytes).buffer;
  };
  return { name: 'without-browser', loadMaterial: async () => new Material() };
}

/** three.js uses rotation keys as they are, so that quantised ones, which are not quite unit, scale the mesh. */
function normalizeRotationKeys(track) {
  const isSpline = track.values.length > track.times.length * 4;
  if (track.ValueTypeName !== 'quaternion' || isSpline) return;
  const key = new Quaternion();
  for (let at = 0; at < track.values.length; at += 4) {
    key.fromArray(track.values, at).normalize().toArray(track.values, at);
  }
}

function worldPositions(mesh) {
  const { index, attributes } = mesh.geometry;
  const { count } = attributes.position;
  const positions = new Float64Array(count * 3);
  const point = new Vector3();
  for (let vertex = 0; vertex < count; vertex++) {
    mesh
      .getVertexPosition(vertex, point)
      .applyMatrix4(mesh.matrixWorld)
      .toArray(positions, vertex * 3);
  }
  return Object.assign(positions, { indices: index?.array ?? Array.from({ length: count }, (_, i) => i) });
}

/**
 * The largest distance between two poses, as a share of the size of `theirs`; NaN if either holds one.
 * Both list primitives. Each of `ours` is a flat array of positions, or `{ positions, indices }`.
 *
 * Primitives with equal vertex counts are compared vertex by vertex. Where Sinew has split vertices, the
 * triangles are compared; without `indices`, each point goes to the nearest on the other side.
 */
export function worstDistance(ours, theirs) {
  if (ours.length !== theirs.length) throw new Error(`${ours.length} primitives against ${theirs.length}`);
  const distances = theirs.map((expected, primitive) => {
    const { positions = ours[primitive], indices } = ours[primitive];
    if (positions.length === expected.length) {
      return largest(positions.length / 3, (vertex) => distance(positions, vertex, expected, vertex));
    }
    if (indices && expected.indices) return triangleDistance(positions, indices, expected);
    return Math.max(nearestDistance(positions, expected), nearestDistance(expected, positions));
  });
  return Math.max(0, ...distances) / sizeOf(theirs);
}

/** Corners may come in any order, since a mirrored mesh has its winding reversed. */
function triangleDistance(positions, indices, expected) {
  if (indices.length !== expected.indices.length) return Infinity;
  const toTriangle = (a, vertex, b, corners, first) =>
    Math.min(...[0, 1, 2].map((k) => distance(a, vertex, b, corners[first + k])));
  return largest(indices.length, (corner) => {
    const first = corner - (corner % 3);
    return Math.max(
      toTriangle(positions, indices[corner], expected, expected.indices, first),
      toTriangle(expected, expected.indices[corner], positions, indices, first),
    );
  });
}

function nearestDistance(a, b) {
  return largest(a.length / 3, (i) => {
    let nearest = Infinity;
    for (let j = 0; j < b.length / 3; j++) nearest = Math.min(nearest, distance(a, i, b, j));
    return nearest;
  });
}

function largest(count, valueAt) {
  let result = 0;
  for (let i = 0; i < count; i++) result = Math.max(result, valueAt(i));
  return result;
}

function distance(a, i, b, j) {
  return Math.sqrt(
    (a[i * 3] - b[j * 3]) ** 2 + (a[i * 3 + 1] - b[j * 3 + 1]) ** 2 + (a[i * 3 + 2] - b[j * 3 + 2]) ** 2,
  );
}

function sizeOf(primitives) {
  const box = new Box3();
  for (const positions of primitives) box.union(new Box3().setFromArray(positions));
  return box.getSize(new Vector3()).length();
}
