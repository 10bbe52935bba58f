import { auditBalances, auditProof } from '../audit.ts';
import { planTraffic } from '../traffic.ts';

async function goAfterHours(world) {
  world.tell('go after hours');
  const day = await world.cu.setMode('after_hours');
  world.books.mode = 'after_hours';
  expect(day).toMatchObject({ date: world.books.date, mode: 'after_hours' });
}

async function goOnline(world) {
  const { books, cu } = world;
  world.tell('replay and go online');
  world.saw('after-hours entries were replayed', books.unbooked().length > 0);
  if (world.dice.oneIn(2)) await prove(world);
  const traffic = planTraffic(world, { count: 9 });

  const [day] = await Promise.all([cu.setMode('online'), traffic.send()]);

  books.goOnline();
  await traffic.record([books.date]);
  expect(day).toMatchObject({ date: books.date, mode: 'online' });
  await auditBalances(world);
}

/** Now and then it asks for the mode that is already set. */
function switchMode(world) {
  const toOnline = world.dice.oneIn(6) === (world.books.mode === 'online');
  return toOnline ? goOnline(world) : goAfterHours(world);
}

function prove(world) {
  world.tell('prove the books');
  world.saw('the books were proved with entries unbooked', world.books.unbooked().length > 0);
  return auditProof(world);
}

export const operations = [
  { weight: 3, play: switchMode },
  { weight: 1, play: prove },
];
