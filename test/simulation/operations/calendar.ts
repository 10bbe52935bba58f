import { businessDateAfter, plusDays } from '../model/calendar.ts';

async function changeCalendar(world) {
  const { books, cu, dice } = world;
  books.calendar = {
    openSaturdays: dice.oneIn(3),
    closedOnFederalHolidays: !dice.oneIn(5),
    holidays: dice.oneIn(3) ? [plusDays(books.date, dice.between(1, 5))] : [],
  };
  world.tell(`set the calendar to ${JSON.stringify(books.calendar)}`);

  const { nextBusinessDate } = await cu.put('/calendar', books.calendar);

  expect(nextBusinessDate).toBe(businessDateAfter(books.calendar, books.date));
}

export const operations = [{ weight: 1, play: changeCalendar }];
