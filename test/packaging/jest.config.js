import { fileURLToPath } from 'node:url';
import embedded from '../../jest.config.js';

export default {
  rootDir: fileURLToPath(new URL('.', import.meta.url)),
  transform: embedded.projects[0].transform,
  testTimeout: 600_000,
  maxWorkers: 2,
};
