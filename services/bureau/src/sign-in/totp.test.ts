import { stepOfCode, totpUri } from './totp.ts';

/** The seed of RFC 6238, appendix B, "12345678901234567890", in base 32. */
const secret = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';

const stepAt = (seconds, code, lastStep = null) =>
  stepOfCode(code, { secret, lastStep, now: new Date(seconds * 1000) });

// The appendix has eight digits. Six are their last six.
test.each([
  [59, '94287082', 0x1],
  [1111111109, '07081804', 0x23523ec],
  [1111111111, '14050471', 0x23523ed],
  [1234567890, '89005924', 0x273ef07],
  [2000000000, '69279037', 0x3f940aa],
  [20000000000, '65353130', 0x27bc86aa],
])('at %d seconds, RFC 6238 has the code %s', (seconds, code, step) => {
  expect(stepAt(seconds, code.slice(2))).toBe(step);
});

test.each([
  [-31, undefined],
  [-30, 0x273ef07],
  [59, 0x273ef07],
  [60, undefined],
])('%d seconds from the start of its step, a code gives %s', (offset, step) => {
  expect(stepAt(1234567890 + offset, '005924')).toBe(step);
});

test('a code is refused once it, or a later one, has been accepted', () => {
  const after = (lastStep) => stepAt(1234567890, '005924', lastStep);

  expect([0x273ef06, 0x273ef07, 0x273ef08].map(after)).toEqual([0x273ef07, undefined, undefined]);
});

test("an authenticator's address keeps a name's punctuation", () => {
  const { searchParams } = new URL(totpUri(secret, { issuer: 'Test & Sample CU', label: '014' }));

  expect(Object.fromEntries(searchParams)).toEqual({
    ...{ issuer: 'Test & Sample CU', secret },
    ...{ algorithm: 'SHA1', digits: '6', period: '30' },
  });
});
