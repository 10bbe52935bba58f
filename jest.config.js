const shared = {
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023', parser: { syntax: 'typescript' } } }],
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
  maxWorkers: 2,
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/{contracts,infra,gateway,services}/**/*.test.ts'],
    },
  ],
};
