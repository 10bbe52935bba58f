export default async function stopShared() {
  const estes = globalThis.sharedEstes;
  await estes.discard();
  if (process.env.ESTES_TEST_LOG) console.log(estes.output());
}
