// Tests of the simulation itself: that it can fail, and that a seed can be played again.
import { shared } from '../support/api.ts';
import { PLANTS } from './plants.ts';
import { simulate } from './simulate.ts';
import { World } from './world.ts';

// The first of the default seeds, which passes when nothing is planted.
const RUN = { seed: 1, weeks: 2 };

async function failWith(plant) {
  const world = await World.open(RUN.seed, shared());
  PLANTS[plant](world);
  const failure = await simulate(world, RUN).catch((error) => error.message);
  return { world, failure };
}

test.each([
  ['transfer-sent-twice', /(transfer|pay \S+ from).*\n\n.*toMatchObject[^]*"balance"/],
  ['keys-forgotten', /repeat a request.*\n\n.*toEqual[^]*"id"/],
  ['suspense-posted-twice', /close through[^]*ledger 870000|prove the books[^]*"entries"/],
])(
  'a planted double posting fails the simulation, though the books prove: %s',
  async (plant, caught) => {
    const { world, failure } = await failWith(plant);

    expect(failure).toContain('npm run test:simulation -- --seed 1 --weeks 2 --runs 1');
    expect(failure).toMatch(caught);
    await world.cu.setMode('online');
    const proof = await world.cu.get('/ledger/proof');
    expect(proof.balanced).toBe(true);
    expect(proof.entries).toBeGreaterThan(world.books.entries.length);
  },
);

test('a seed takes the same steps to the same failure', async () => {
  const first = await failWith('transfer-sent-twice');
  const second = await failWith('transfer-sent-twice');

  expect(first.world.trail.length).toBeGreaterThan(20);
  expect(second.world.trail).toEqual(first.world.trail);
});
