import fc from 'fast-check';

// Property tests repeat exactly. Set ESTES_TEST_SEED to explore other cases.
fc.configureGlobal({ seed: Number(process.env.ESTES_TEST_SEED ?? 1934) });
