import fc from 'fast-check';
import { phone, taxId, typedDate } from './fields.ts';

test('a date is the same however it is typed', () => {
  const days = fc.date({ min: new Date('1880'), max: new Date('2199'), noInvalidDate: true });
  fc.assert(
    fc.property(days, (day) => {
      const iso = day.toISOString().slice(0, 10);
      const [y, m, d] = iso.split('-');
      for (const typed of [iso, y + m + d, m + d + y, `${m}/${d}/${y}`, `${m}-${d}-${y}`]) {
        expect(typedDate.parse(typed)).toBe(iso);
      }
    }),
  );
});

test.each(['02291981', '13011980', '2/29/80', ''])('%j is no date', (typed) => {
  expect(typedDate.safeParse(typed).success).toBe(false);
});

test('tax ids and phones are the same with or without punctuation', () => {
  for (const typed of ['555445544', '555-44-5544', '55-5445544']) {
    expect(taxId.parse(typed)).toBe('555445544');
  }
  for (const typed of ['9705550100', '(970) 555-0100', '+1 970.555.0100', '19705550100']) {
    expect(phone.parse(typed)).toBe('970-555-0100');
  }
});
