import { eventually, times } from '../support/api.ts';
import { auditClose } from './audit.ts';
import { businessDateAfter, isFederalHoliday, plusDays } from './model/calendar.ts';
import { planTraffic } from './traffic.ts';

function closeInModel(world, kinds) {
  const { books } = world;
  const closing = books.date;
  const heldBefore = books.accounts.map(books.held);
  books.goOnline();
  books.date = businessDateAfter(books.calendar, closing);

  world.saw(
    'a hold expired',
    books.accounts.some((account, at) => books.held(account) < heldBefore[at]),
  );
  const days = (Date.parse(books.date) - Date.parse(closing)) / 86_400_000;
  const skipped = times(days - 1, (at) => plusDays(closing, at + 1));
  world.saw('a close passed over a weekend', skipped.length > 1);
  world.saw('a close passed over a holiday', skipped.some(isFederalHoliday));

  for (const kind of kinds) kind.duringClose?.(world, closing);
  for (const kind of kinds) kind.afterClose?.(world);
  return closing;
}

/** Closes the date with cards in use, or now and then two dates at once, and audits everything. */
export async function closeTheDay(world, kinds) {
  const { books, cu, dice } = world;
  const next = businessDateAfter(books.calendar, books.date);
  const twoDates = dice.oneIn(8);
  const through = twoDates ? next : books.date;
  world.tell(`close through ${through}`);
  world.saw('a close began after hours', books.unbooked().length > 0);

  const owedCents = (account) =>
    kinds.reduce((total, kind) => total + (kind.closeMayTake?.(world, account) ?? 0n), 0n);
  const traffic = planTraffic(world, { count: twoDates ? 0 : 18, owedCents });
  const cutover = eventually(async () => {
    expect((await cu.get('/business-day')).postingDate).not.toBe(books.date);
  });
  const [day] = await Promise.all([cu.close(through), traffic.send(cutover)]);

  books.goOnline();
  const dates = await traffic.record([books.date, next]);
  world.saw('a purchase beside a close took the next date', dates.includes(next));
  const closed = times(twoDates ? 2 : 1, () => closeInModel(world, kinds));
  const expected = { date: books.date, postingDate: books.date, mode: 'online', closed };
  expect(day).toEqual(expected);
  if (dice.oneIn(4)) expect(await cu.close(through)).toEqual(expected);

  await auditClose(world, closed);
  for (const kind of kinds) await kind.audit?.(world);
}
