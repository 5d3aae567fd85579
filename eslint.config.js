import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Data flows one way: a folder may import only from those before it. */
const LAYERS = [
  'model',
  'io',
  'characters',
  'prepare',
  'reference',
  'bake',
  'gpu',
  'skinning',
  'render',
  'library',
  'measure',
  'lab',
  'cli',
];

const DOM_GLOBALS = ['window', 'document', 'location', 'localStorage', 'requestAnimationFrame'];
const WEBGPU_NAME = 'Identifier[name=/^GPU[A-Z]/]';

function layerRules(layer, index) {
  const forbidden = layer === 'cli' ? ['lab'] : LAYERS.slice(index + 1);
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: `src/${layer} may import only from the folders before it (docs/architecture.md).`,
    },
  ];
  if (layer !== 'cli') patterns.push({ regex: '^node:', message: 'Only src/cli may depend on Node.' });
  const knowsWebGpu = index >= LAYERS.indexOf('gpu');
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': layer === 'lab' ? 'off' : ['error', ...DOM_GLOBALS],
      'no-restricted-syntax': knowsWebGpu
        ? 'off'
        : ['error', { selector: WEBGPU_NAME, message: 'Nothing before src/gpu knows about WebGPU.' }],
    },
  };
}

export default tseslint.config(
  { ignores: ['**/dist', '**/node_modules'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: {
      globals: { ...globals.node, ...globals.browser },
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      eqeqeq: 'error',
    },
  },
  LAYERS.map(layerRules),
);
