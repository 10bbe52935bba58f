/** Something that the tour saw, and whether it was as it should be. */
export interface Observation {
  readonly text: string;
  readonly faults: readonly string[];
}

type Figure = string | number | boolean | undefined;
type Expectations = Readonly<Record<string, readonly [seen: Figure, expected: Figure]>>;

/** `text` tells what was seen. Each expectation that was not met becomes a fault under its name. */
export function observed(text: string, expectations: Expectations = {}): Observation {
  const faults = Object.entries(expectations)
    .filter(([, [seen, expected]]) => seen !== expected)
    .map(([name, [seen, expected]]) => `${name}: ${String(seen)}, expected ${String(expected)}`);
  return { text, faults };
}

const TITLE_WIDTH = 9;

export function formatScene(title: string, observations: readonly Observation[]): string {
  return observations
    .flatMap(({ text, faults }) => [text, ...faults.map((fault) => `WRONG ${fault}`)])
    .map((line, at) => (at === 0 ? title : '').padEnd(TITLE_WIDTH) + line)
    .join('\n');
}
