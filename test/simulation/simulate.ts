/**
 * Plays weeks of one credit union's life from a seed. Each file in operations/ is a kind of
 * operation, and is found by being there: docs/testing.md says what it may export.
 */
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { auditBalances } from './audit.ts';
import { closeTheDay } from './close.ts';
import { plusDays } from './model/calendar.ts';

const OPERATIONS_A_DAY = [50, 110];
const STEPS_SHOWN = 25;

export function loadKinds() {
  const folder = fileURLToPath(new URL('operations/', import.meta.url));
  return Promise.all(
    readdirSync(folder)
      .sort()
      .map((name) => import(folder + name)),
  );
}

async function live(world, weeks) {
  const { books, dice } = world;
  const kinds = await loadKinds();
  const operations = kinds.flatMap((kind) => kind.operations);
  for (const kind of kinds) await kind.setUp?.(world);
  for (const kind of kinds) await kind.setUpLast?.(world);

  for (const end = plusDays(books.date, weeks * 7); books.date < end;) {
    for (let left = dice.between(...OPERATIONS_A_DAY); left > 0; left--) {
      await dice.weighted(operations).play(world);
      await auditBalances(world, books.touched);
    }
    await closeTheDay(world, kinds);
  }
}

/** Throws at the first disagreement, with all that is needed to play it again. */
export async function simulate(world, { seed, weeks }) {
  try {
    await live(world, weeks);
  } catch (error) {
    const report = [
      `Seed ${seed} failed at step ${world.trail.length}. Expected is the model, and received is Estes.`,
      `To play it again: npm run test:simulation -- --seed ${seed} --weeks ${weeks} --runs 1`,
      world.trail.slice(-STEPS_SHOWN).join('\n'),
      error.message,
    ];
    // The first error's stack, because it points at the check that failed.
    error.stack = error.stack.replace(error.message, () => report.join('\n\n'));
    error.message = report.join('\n\n');
    delete error.matcherResult;
    throw error;
  } finally {
    await world.close();
  }
}
