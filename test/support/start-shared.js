import { startEstes } from './instance.js';

// One Estes serves every end-to-end test. Each test opens a credit union of its own.
export default async function startShared() {
  globalThis.sharedEstes = await startEstes();
  process.env.ESTES_TEST_CONNECTION = JSON.stringify(globalThis.sharedEstes.connection);
}
