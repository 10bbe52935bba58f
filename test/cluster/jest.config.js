import { fileURLToPath } from 'node:url';
import embedded from '../../jest.config.js';

const rootDir = fileURLToPath(new URL('../..', import.meta.url));
const { globalSetup, globalTeardown, ...endToEnd } = embedded.projects.find(
  ({ displayName }) => displayName === 'e2e',
);

/** These try each sample file or each field in turn, which the shape of Estes does not affect. */
const SWEEPS = ['ach-inspect', 'ach-samples', 'api-absurd', 'tenancy-database'];

export default {
  ...embedded,
  rootDir,
  // A cluster's own processes fill the cores.
  maxWorkers: 2,
  projects: [
    {
      ...{ ...endToEnd, rootDir, globalTeardown },
      testPathIgnorePatterns: process.env.ESTES_TEST_LONG ? [] : SWEEPS,
      globalSetup: '<rootDir>/test/cluster/rig/start-shared.js',
    },
    // Each of these starts a cluster of its own, to break.
    {
      ...{ ...endToEnd, rootDir },
      displayName: 'scenarios',
      testMatch: ['<rootDir>/test/cluster/*.test.ts'],
    },
  ],
};
