// Prints the time table of docs/normals.md: node bench/normals-time.js [model] [instances] [frames]
import { printMarkdownTable, sinewJson } from './support.js';

const [model = 'hero', instances = 25, frames = 15] = process.argv.slice(2);
const METHODS = [
  'standard',
  'inverse-transpose',
  'blended-inverse',
  'jacobian',
  'deform-factors',
  'fitted-factors',
];
const INFLUENCES = [2, 3, 4];

const pairs = ['lbs', 'dqs'].flatMap((blend) => METHODS.map((normals) => [blend, normals]));
const techniques = ['static', ...pairs.map(([blend, normals]) => `keyframes/${blend}/${normals}/vertex`)];
// A small picture leaves little but the vertices' cost.
const scene = ['--instances', instances, '--frames', frames, '--size', 64];
const runs = INFLUENCES.map((count) =>
  sinewJson('bench', model, '--technique', techniques.join(), '--influences', count, ...scene),
);

function cell({ rows }, index) {
  const { gpuMs } = rows[index];
  if (index === 0) return gpuMs.toFixed(1);
  const standard = rows[index - ((index - 1) % METHODS.length)];
  if (rows[index] === standard) return gpuMs.toFixed(1);
  const percent = Math.round((gpuMs / standard.gpuMs - 1) * 100);
  return `${gpuMs.toFixed(1)} (${percent < 0 ? '' : '+'}${percent}%)`;
}

console.log(`Median GPU ms for ${instances} x \`${model}\`, on ${runs[0].adapter}, by ${runs[0].timer}.\n`);
printMarkdownTable(
  ['Blend', 'Method', ...INFLUENCES.map((count) => `N = ${count}`)],
  [['none', 'static'], ...pairs].map(([blend, name], index) => [
    blend,
    `\`${name}\``,
    ...runs.map((run) => cell(run, index)),
  ]),
  2,
);
