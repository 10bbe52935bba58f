import { addDays, isRefusal } from '@estes/contracts';
import fc from 'fast-check';
import { CLOSING, dayOf, FRIDAY, MONDAY } from '../gate/sheet.fixture.ts';
import { changed, clockOf } from './day.ts';

const DAYS = {
  online: dayOf(),
  after_hours: dayOf({ mode: 'after_hours' }),
  replaying: dayOf({ mode: 'replaying' }),
  closing: CLOSING,
  reopened: dayOf({ mode: 'replaying', date: MONDAY, postingDate: MONDAY }),
};

test.each`
  from             | to               | gives
  ${'online'}      | ${'after_hours'} | ${'after_hours'}
  ${'online'}      | ${'replaying'}   | ${'online'}
  ${'online'}      | ${'cutover'}     | ${'closing'}
  ${'online'}      | ${'next_date'}   | ${'wrong_business_date'}
  ${'after_hours'} | ${'after_hours'} | ${'after_hours'}
  ${'after_hours'} | ${'replaying'}   | ${'replaying'}
  ${'after_hours'} | ${'cutover'}     | ${'closing'}
  ${'after_hours'} | ${'next_date'}   | ${'wrong_business_date'}
  ${'replaying'}   | ${'after_hours'} | ${'after_hours'}
  ${'replaying'}   | ${'replaying'}   | ${'replaying'}
  ${'replaying'}   | ${'cutover'}     | ${'closing'}
  ${'replaying'}   | ${'next_date'}   | ${'wrong_business_date'}
  ${'closing'}     | ${'after_hours'} | ${'close_in_progress'}
  ${'closing'}     | ${'replaying'}   | ${'close_in_progress'}
  ${'closing'}     | ${'cutover'}     | ${'closing'}
  ${'closing'}     | ${'next_date'}   | ${'reopened'}
  ${'reopened'}    | ${'cutover'}     | ${'reopened'}
  ${'reopened'}    | ${'next_date'}   | ${'reopened'}
`("$from, asked for Friday's $to, gives $gives", ({ from, to, gives }) => {
  const after = changed(DAYS[from], { to, date: FRIDAY, next: MONDAY });

  expect(isRefusal(after) ? after.code : after).toEqual(DAYS[gives] ?? gives);
});

test.each(['cutover', 'next_date'])('%s of a date that has not come is refused', (to) => {
  const change = { to, date: MONDAY, next: '2027-03-09' };

  for (const day of [DAYS.online, CLOSING]) {
    expect(changed(day, change).code).toBe('wrong_business_date');
  }
});

test('whatever is asked, dates never go back, and a repeat changes nothing', () => {
  const change = fc.tuple(
    fc.constantFrom('after_hours', 'replaying', 'cutover', 'next_date'),
    fc.integer({ min: -1, max: 1 }),
    fc.integer({ min: 1, max: 4 }),
  );

  fc.assert(
    fc.property(fc.array(change, { size: 'medium' }), (changes) => {
      let day = dayOf();
      for (const [to, early, gap] of changes) {
        const date = addDays(day.date, early);
        const asked = { to, date, next: addDays(date, gap) };
        const after = changed(day, asked);
        if (isRefusal(after)) continue;

        expect(changed(after, asked)).toBe(after);
        expect([day.date, day.postingDate]).toContain(after.date);
        expect(after.postingDate >= day.postingDate).toBe(true);
        // Work of the next date must never be booked into this one.
        if (after.postingDate !== after.date) expect(after.mode).toBe('after_hours');
        day = after;
      }
    }),
  );
});

describe('the clock', () => {
  // Half past eight in the evening of January 14, in Denver.
  const realNow = new Date('2027-01-15T03:30:00Z');
  const timeZone = 'America/Denver';

  test("of a live credit union is the wall's, in its own zone", () => {
    expect(clockOf(dayOf({ timeZone }), realNow)).toEqual({ now: realNow, today: '2027-01-14' });
  });

  test('of a sandbox keeps the time of day, on the date that live work takes', () => {
    expect(clockOf({ ...CLOSING, timeZone, sandbox: true }, realNow)).toEqual({
      now: new Date('2027-03-08T20:30:00-07:00'),
      today: MONDAY,
    });
  });
});
