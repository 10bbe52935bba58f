const shared = {
  transform: {
    '\\.[jt]s$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }],
  },
  moduleNameMapper: {
    '^@estes/(contracts|infra|gateway)$': '<rootDir>/$1/src/index.ts',
    '^@estes/([a-z]+)$': '<rootDir>/services/$1/src/index.ts',
  },
  modulePathIgnorePatterns: ['/dist/', '<rootDir>/.estes/'],
  setupFiles: ['<rootDir>/test/support/seed.ts'],
};

export default {
  testTimeout: 120_000,
  // End-to-end tests wait on one server, so a third worker keeps two cores busy.
  maxWorkers: 3,
  testSequencer: '<rootDir>/test/support/sequencer.js',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/{contracts,infra,gateway,services}/**/*.test.ts'],
    },
    {
      ...shared,
      displayName: 'e2e',
      testMatch: ['<rootDir>/test/e2e/**/*.test.ts'],
      globalSetup: '<rootDir>/test/support/start-shared.js',
      globalTeardown: '<rootDir>/test/support/stop-shared.js',
    },
    // Each of these starts an Estes of its own, to stop or to break.
    { ...shared, displayName: 'faults', testMatch: ['<rootDir>/test/faults/**/*.test.ts'] },
  ],
};
