/** Set by `.ci/run --long`. */
export const LONG = Boolean(process.env.ESTES_TEST_LONG);

/** All of the cases in a long run, and otherwise that many, evenly spaced and always the same. */
export function someOf(cases, count) {
  if (LONG || cases.length <= count) return cases;
  return Array.from({ length: count }, (_, at) => cases[Math.floor((at * cases.length) / count)]);
}
