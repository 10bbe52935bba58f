import fc from 'fast-check';
import { z } from 'zod';
import { luhnDigit } from '../values/account-number.ts';
import { parseCents } from '../values/money.ts';
import * as tabular from './index.ts';

const any = z.string();
const FORMS = {
  dollars: tabular.dollars(any),
  date: tabular.date,
  month: tabular.month(any),
  taxId: tabular.taxId(any),
  zip: tabular.zipCode(any),
  card: tabular.cardNumber(any),
  words: tabular.words(any),
};

const read = (form, text, type = 'text') => FORMS[form].read({ type, text: tabular.tidy(text) });

test.each([
  ['dollars', '$1,234.50', '1234.5'],
  ['dollars', '(12.00)', '-12'],
  ['dollars', ' $ (1,012.05) ', '-1012.05'],
  ['dollars', '-$.50', '-0.5'],
  ['dollars', '$-3', '-3'],
  ['dollars', '12.00-', '-12'],
  ['dollars', '$ -  ', '0'],
  ['dollars', '-1.25000005e+06', '-1250000.05'],
  ['dollars', '0001234.5000', '1234.5'],
  ['date', '2/9/1980', '1980-02-09'],
  ['date', '02-09-1980 12:00:00 AM', '1980-02-09'],
  ['date', '1980-02-09T00:00:00.000Z', '1980-02-09'],
  ['date', '19800209', '1980-02-09'],
  ['date', '02091980', '1980-02-09'],
  ['date', 'Feb. 9, 1980', '1980-02-09'],
  ['date', '9-FEB-1980', '1980-02-09'],
  ['month', '3/2031', '3103'],
  ['month', '03/31', '3103'],
  ['month', '3103', '3103'],
  ['taxId', '1234567', '001234567'],
  ['taxId', '12345678.0', '012345678'],
  ['taxId', '="012345678"', '012345678'],
  ['taxId', '1234', '1234'],
  ['zip', '501', '00501'],
  ['zip', '21341234', '02134-1234'],
  ['zip', '9011234', '00901-1234'],
  ['zip', "'02134", '02134'],
  ['zip', '805171234', '80517-1234'],
  ['card', '4000 0012 3456 7899', '4000001234567899'],
  ['words', '\u00a0Rene\u0301e  \u200bAnn ', 'Renée Ann'],
])('%s: %j is %j', (form, text, value) => {
  expect(read(form, text)).toBe(value);
});

test.each([
  ['dollars', '1234,50', /comma/],
  ['dollars', '1.234,50', /comma/],
  ['dollars', '1,23,456', /must be a number/],
  ['dollars', '1 234', /must be a number/],
  ['dollars', '1.500', /more than 2 decimal places/],
  ['dollars', '12.345', /more than 2 decimal places/],
  ['dollars', '(-12)', /must be a number/],
  ['dollars', '12.00 CR', /must be a number/],
  ['dollars', '1.2E+3', /may have been rounded/],
  ['dollars', '-', /must be a number/],
  ['date', '2/9/80', /two-digit year/],
  ['date', '29/02/1980', /day before its month/],
  ['date', '09.02.1980', /must be a date written/],
  ['date', '1980-02-09T23:00:00-07:00', /must be a date written/],
  ['date', '02/29/1981', /real date/],
  ['date', '29280', /count of days/],
  ['month', '1231', /must be a month/],
  ['taxId', '9E+08', /rounded/],
  ['card', '4.00000E+15', /rounded/],
  ['card', '4000001234567890', /rounded/],
  ['words', 'RenÃ©e', /garbled/],
])('%s: %j is refused', (form, text, cause) => {
  expect(read(form, text).message).toMatch(cause);
});

test('a month that a spreadsheet made into a date is taken only if its year survived', () => {
  expect(read('month', '2030-12-01', 'date')).toBe('3012');
  expect(read('month', '2027-12-30', 'date')).toBeInstanceOf(tabular.Unreadable);
});

test('whatever is taken as an amount has the digits and the sign that were written', () => {
  const written = fc.string({ unit: fc.constantFrom(...'0011259$,.()- '), maxLength: 9 });
  fc.assert(
    fc.property(written, (text) => {
      const value = read('dollars', text);
      if (value instanceof tabular.Unreadable) return;
      const size = Math.round(Number(`0${text.replace(/[^\d.]/g, '')}`) * 100);
      expect(parseCents(value)).toBe(BigInt(/[-(]/.test(text) ? -size : size));
    }),
    { numRuns: 3000 },
  );
});

test('a card number that has been through a spreadsheet is right or refused', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^4\d{14}$/), (body) => {
      const number = body + luhnDigit(body);
      const saved = read('card', `${body}0`);

      expect(read('card', number)).toBe(number);
      expect(saved === number || saved instanceof tabular.Unreadable).toBe(true);
      expect(read('card', `${body}0`, 'number')).toBeInstanceOf(tabular.Unreadable);
    }),
  );
});
