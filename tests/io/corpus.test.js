import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { posedPositions } from '../../src/model/bounds.ts';
import { poseAt } from '../../src/model/pose.ts';
import { CORPUS_MODELS, corpusPath, hasCorpus } from '../support/corpus.js';
import { loadCorpusModel, loadFile } from '../support/load.js';
import { threeOracle, worstDistance } from '../support/three-oracle.js';

const TOLERANCE = 2e-4;

/** The default pose, then every clip at shares of its length that fall between keys or past the end. */
async function expectPosesOfThree(model, path, shares) {
  const oracle = await threeOracle(path);
  const moments = model.clips.flatMap(({ duration }, clip) =>
    shares.map((share) => [clip, share * duration]),
  );
  for (const [clip, time] of [[undefined, 0], ...moments]) {
    const pose = poseAt(model, model.clips[clip], time);
    const ours = model.meshes.map((mesh) => ({
      positions: posedPositions(mesh, pose),
      indices: mesh.indices,
    }));
    const distance = worstDistance(ours, oracle.positions(clip, time));
    expect(distance, `clip ${clip} at ${time} s`).toBeLessThan(TOLERANCE);
  }
}

describe.skipIf(!hasCorpus)('real characters', () => {
  test.each(CORPUS_MODELS)('%s poses as in three.js', async (name) => {
    const model = await loadCorpusModel(name);
    const shares = model.clips.length > 20 ? [0.377] : [0.013, 0.377, 0.811, 1.5];
    await expectPosesOfThree(model, corpusPath('models', `${name}.glb`), shares);
  });
});

const cases = hasCorpus ? readdirSync(corpusPath('conformance'), { recursive: true }) : [];
const REFUSED = /Compatibility_0[45]/;
const POINTS_OR_LINES = /PrimitiveMode_(0[0-37-9]|10)/;

describe.skipIf(!hasCorpus)('Khronos conformance cases', () => {
  const files = cases.filter((file) => file.endsWith('.gltf')).sort();
  const drawn = files.filter((file) => !REFUSED.test(file) && !POINTS_OR_LINES.test(file));

  test.each(drawn)('%s poses as in three.js', async (file) => {
    const path = corpusPath('conformance', file);
    await expectPosesOfThree(await loadFile(path), path, [0.013, 0.377, 0.811, 1.5]);
  });

  test.each(files.filter((file) => POINTS_OR_LINES.test(file)))(
    '%s is skipped with a warning',
    async (file) => {
      const model = await loadFile(corpusPath('conformance', file));
      expect(model.meshes).toEqual([]);
      expect(model.warnings[0]).toMatch(/points or lines/);
    },
  );

  test.each(files.filter((file) => REFUSED.test(file)))('%s is refused', async (file) => {
    await expect(loadFile(corpusPath('conformance', file))).rejects.toMatchObject({ code: 'unsupported' });
  });
});
