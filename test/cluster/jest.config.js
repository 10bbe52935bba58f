import { fileURLToPath } from 'node:url';
import embedded from '../../jest.config.js';

const rootDir = fileURLToPath(new URL('../..', import.meta.url));
const { globalSetup, globalTeardown, ...endToEnd } = embedded.projects.find(
  ({ displayName }) => displayName === 'e2e',
);

export default {
  ...embedded,
  rootDir,
  projects: [
    {
      ...{ ...endToEnd, rootDir, globalTeardown },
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
