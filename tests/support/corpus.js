import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Third-party models that may not ship with the project. Tests that need them are skipped without. */
const root = resolve(process.env.SINEW_CORPUS ?? resolve(import.meta.dirname, '../../../shared'));

export const hasCorpus = existsSync(resolve(root, 'models'));
export const corpusPath = (...parts) => resolve(root, ...parts);
export const CORPUS_MODELS = [
  'CesiumMan',
  'Fox',
  'RiggedSimple',
  'Lumberjack',
  'Knight',
  'Mannequiny',
  'Horse',
];
