// Prints the accuracy tables of docs/normals.md: node bench/normals-accuracy.js <model>...
import { parse } from 'node:path';
import { printMarkdownTable, sinewJson } from './support.js';

const models = process.argv.length > 2 ? process.argv.slice(2) : ['hero'];
const results = models.map((model) => sinewJson('accuracy', model, '--smooth', '--influences', 4).rows);
const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length);

for (const blend of ['lbs', 'dqs']) {
  const tables = results.map((rows) =>
    rows.filter((row) => row.blend === blend && row.normals !== 'recomputed'),
  );
  const methods = tables[0].map((row) => row.normals);
  const cell = (row) => `${row.meanDegrees.toFixed(2)} (${(row.flipped * 100).toFixed(2)}%)`;
  const ratio = (column) =>
    geometricMean(tables.map((rows) => rows[column].meanDegrees / rows[0].meanDegrees));
  printMarkdownTable(
    [blend.toUpperCase(), ...methods.map((name) => `\`${name}\``)],
    [
      ...tables.map((rows, index) => [parse(models[index]).name, ...rows.map(cell)]),
      ['Ratio to `standard`', ...methods.map((_, column) => ratio(column).toFixed(2))],
    ],
  );
}
