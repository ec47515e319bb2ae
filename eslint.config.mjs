import js from '@eslint/js';
import globals from 'globals';
import { existsSync } from 'node:fs';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';
import { noImportCircles } from './scripts/no-import-circles.mjs';

/** The folders of src/. Each may import those before it, and only `host` and later may use Node. */
const LAYERS = [
  'engine',
  'cpu',
  'chip',
  'devices',
  'boards',
  'machine',
  'network',
  'formats',
  'options',
  'symbols',
  'bootloader',
  'debugger',
  'script',
  'session',
  'host',
  'gdb',
  'adapter',
  'language',
  'cli',
  'extension',
  'panel',
  'sidebar',
];

const FRONT_END = 'A front end asks the session or the debugger, and does not reach into the machine.';

/** A folder with an index can be imported by its bare name. */
const importOf = (layer) =>
  existsSync(`${import.meta.dirname}/src/${layer}/index.ts`) ? `${layer}(/|$)` : `${layer}/`;

function layerRules(layer, index) {
  const later = LAYERS.slice(index + 1);
  const withoutNode = index < LAYERS.indexOf('host') || index >= LAYERS.indexOf('panel');
  const patterns = [];
  if (later.length > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${later.map(importOf).join('|')})`,
      message: `${layer}/ may not import a later layer.`,
    });
  }
  if (layer !== 'extension') patterns.push({ regex: '^vscode$', message: 'Only extension/ may import VS Code.' });
  if (withoutNode) {
    patterns.push({ regex: `^(node:|(${builtinModules.join('|')})$)`, message: `${layer}/ may not import Node.` });
  }
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(withoutNode ? ['process', 'Buffer', 'require', '__dirname'] : [])],
    },
  };
}

export default tseslint.config(
  { ignores: ['dist', 'out', '.vscode-test'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**'],
    plugins: { project: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'project/no-import-circles': 'error',
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  { files: ['**/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  LAYERS.map(layerRules),
  {
    files: ['src/{adapter,gdb,cli}/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['cpu', 'chip', 'board'].map((property) => ({ property, message: FRONT_END })),
      ],
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(\\.\\./)+(cpu|chip|devices)(/|$)', allowTypeImports: true, message: FRONT_END }] },
      ],
    },
  },
  {
    files: ['src/devices/**'],
    ignores: ['src/devices/buses/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '(^|/)(chip|cpu|buses)/|/engine$|/engine/(?!(clock|format|input-error)$)',
              message: 'A device sees the machine only through devices/device.ts.',
            },
            { regex: '/engine/clock$', allowImportNamePattern: 'SECOND$', message: 'A device has `context.time`.' },
          ],
        },
      ],
    },
  },
  {
    files: ['src/boards/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^\\.\\./', allowTypeImports: true, message: 'A board is plain data.' }] },
      ],
    },
  },
);
