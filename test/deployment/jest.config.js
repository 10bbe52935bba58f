import { fileURLToPath } from 'node:url';
import embedded from '../../jest.config.js';

const { transform, moduleNameMapper, modulePathIgnorePatterns } = embedded.projects[0];

export default {
  rootDir: fileURLToPath(new URL('../..', import.meta.url)),
  ...{ transform, moduleNameMapper, modulePathIgnorePatterns },
  testMatch: ['<rootDir>/test/deployment/*.test.ts'],
  globalSetup: '<rootDir>/test/deployment/build-tools.js',
  testTimeout: 120_000,
  maxWorkers: 2,
};
