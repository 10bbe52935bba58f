import { fileURLToPath } from 'node:url';
import embedded from '../../jest.config.js';

export default {
  rootDir: fileURLToPath(new URL('.', import.meta.url)),
  transform: embedded.projects[0].transform,
  // The image takes a whole install and build of its own.
  testPathIgnorePatterns: process.env.ESTES_TEST_LONG ? [] : ['image.test'],
  testTimeout: 600_000,
  maxWorkers: 2,
};
