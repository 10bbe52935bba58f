import { fileURLToPath } from 'node:url';
import embedded from '../../jest.config.js';

const rootDir = fileURLToPath(new URL('../..', import.meta.url));
const endToEnd = embedded.projects.find(({ displayName }) => displayName === 'e2e');
const testMatch = ['<rootDir>/test/simulation/**/*.test.ts'];

export default {
  ...embedded,
  rootDir,
  projects: [{ ...endToEnd, rootDir, displayName: 'simulation', testMatch }],
};
