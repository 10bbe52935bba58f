import { startCluster } from './cluster.js';

// The end-to-end tests, unchanged, get a cluster where they would have had `estes start`.
export default async function startShared() {
  globalThis.sharedEstes = await startCluster({
    replicas: { deposits: 2, ledger: 2, scheduling: 2 },
  });
  process.env.ESTES_TEST_CONNECTION = JSON.stringify(globalThis.sharedEstes.connection);
}
