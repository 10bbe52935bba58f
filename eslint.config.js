import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const tests = ['**/*.test.ts', '**/*.fixture.ts', 'test/**'];

/** Limits a workspace to the named workspaces, and keeps its relative imports at home. */
function boundary(folder, allowed, drivers = []) {
  const others = allowed.length > 0 ? `(?!(${allowed.join('|')})$)` : '';
  const patterns = [
    {
      regex: `^@estes/${others}`,
      message: `This workspace may import only: ${allowed.join(', ') || 'itself'}.`,
    },
    {
      regex: '^(\\.\\./)+((services/)?[a-z]+)/(src|dist)/',
      message: 'Import another workspace by its name, not by a path.',
    },
  ];
  const paths = drivers.map((name) => ({ name, message: 'Only infra talks to this driver.' }));
  return {
    files: [`${folder}/src/**`],
    rules: { 'no-restricted-imports': ['error', { patterns, paths }] },
  };
}

export default defineConfig(
  globalIgnores(['**/dist', '**/generated', '.estes', 'coverage']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.ts'],
    ignores: tests,
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: tests,
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  boundary('contracts', []),
  boundary('infra', ['contracts']),
  boundary('services/*', ['contracts', 'infra'], ['pg', 'ioredis', 'kafkajs']),
);
