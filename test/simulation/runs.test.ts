import { shared, times } from '../support/api.ts';
import { PLANTS } from './plants.ts';
import { simulate } from './simulate.ts';
import { World } from './world.ts';

const flags = JSON.parse(process.env.ESTES_SIMULATION ?? '{}');
// The default seeds are fixed, so that a failure in CI comes from the code and not from luck.
const { seed: firstSeed = 1, runs = 2, weeks = 2, plant } = flags;
if (plant !== undefined && !Object.hasOwn(PLANTS, plant)) {
  throw new Error(`--plant must be one of: ${Object.keys(PLANTS).join(', ')}.`);
}

const MOST_MS_A_WEEK = 300_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const totals = { steps: 0, entries: 0 };
const situations = new Map();

test.each(times(runs, (at) => firstSeed + at))(
  `seed %d: Estes agrees with the model for ${weeks} week${weeks === 1 ? '' : 's'}`,
  async (seed) => {
    const world = await World.open(seed, shared());
    if (plant) PLANTS[plant](world);

    await simulate(world, { seed, weeks });

    totals.steps += world.trail.length;
    totals.entries += world.books.entries.length;
    for (const [name, count] of world.situations) {
      situations.set(name, (situations.get(name) ?? 0) + count);
    }
  },
  Math.min(weeks * MOST_MS_A_WEEK, LONGEST_TIMER_MS),
);

if (Object.keys(flags).length === 0) {
  test('the default seeds meet every situation that the simulation watches for', () => {
    expect(situations.size).toBeGreaterThan(0);
    expect([...situations.keys()].filter((name) => situations.get(name) === 0)).toEqual([]);
  });
}

afterAll(() => {
  const lines = [...situations.keys()]
    .sort()
    .map((name) => `${String(situations.get(name)).padStart(8)}  ${name}`);
  const summary = `Runs that passed took ${totals.steps} steps and made ${totals.entries} entries.`;
  process.stdout.write(`\n${[summary, ...lines].join('\n')}\n\n`);
});
