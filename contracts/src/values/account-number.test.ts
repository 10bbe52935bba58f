import fc from 'fast-check';
import {
  formatAccountNumber,
  formatMemberNumber,
  MAX_MEMBER_NUMBER,
  packAccountNumber,
  parseAccountNumber,
  parseMemberNumber,
} from './account-number.ts';
import { isRoutingNumber } from './routing-number.ts';

const members = '1-8 12-5 32-3 123-0 837-5 4556-7 4658-1 32786-6 587455-7 4856670-7 999999999-9';

test.each(members.split(' '))('%s has the right check digit', (number) => {
  const base = Number(number.split('-')[0]);
  expect(formatMemberNumber(base)).toBe(number);
  expect(parseMemberNumber(number)).toBe(base);
});

test('the packed form is read from the right', () => {
  expect(packAccountNumber({ member: 32, suffix: 70 })).toBe('000000032370');
  expect(parseAccountNumber('881370')).toEqual({ member: 881, suffix: 70 });
  expect(parseAccountNumber('00000000053317470')).toEqual({ member: 53317, suffix: 70 });
});

test.each(['25147-1-00', '78720000-0-00', '4658-1', '4658-1-7', '0-0-00', '1234567890300', ''])(
  '"%s" is not an account',
  (text) => expect(parseAccountNumber(text)).toBeUndefined(),
);

const account = fc.record({
  member: fc.integer({ min: 1, max: MAX_MEMBER_NUMBER }),
  suffix: fc.integer({ min: 0, max: 99 }),
});

test('every account is read back from both of its forms', () => {
  fc.assert(
    fc.property(account, (number) => {
      expect(parseAccountNumber(formatAccountNumber(number))).toEqual(number);
      expect(parseAccountNumber(packAccountNumber(number))).toEqual(number);
    }),
  );
});

test('one mistyped digit of the member number is always caught', () => {
  fc.assert(
    fc.property(account, fc.nat(9), fc.integer({ min: 1, max: 9 }), (number, at, slip) => {
      const digits = [...packAccountNumber(number)];
      digits[at] = String((Number(digits[at]) + slip) % 10);
      expect(parseAccountNumber(digits.join(''))).toBeUndefined();
    }),
  );
});

test('routing numbers are checked by their 3-7-1 weights, whatever their first digit', () => {
  expect(['322280867', '311175983', '065403626'].every(isRoutingNumber)).toBe(true);
  expect(['322280868', '32228086', '32228086x'].some(isRoutingNumber)).toBe(false);
});
