import { times } from '../support/api.ts';
import { BUSINESS_DATE, newPerson, openCreditUnion, PERSON } from '../support/credit-union.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
});

test('a new member has a primary share at once', async () => {
  const member = await cu.openMember(PERSON);

  // Luhn of 1001: 2 + 0 + 0 + 1 = 3, so the check digit is 7.
  expect(member).toMatchObject({
    memberNumber: '1001-7',
    taxIdLast4: '1234',
    birthDate: '1980-02-29',
  });
  expect(await cu.get('/accounts/1001-7-00')).toMatchObject({
    balance: '0.00',
    available: '0.00',
    openedOn: BUSINESS_DATE,
  });
  expect(await cu.get('/members/1001-7')).toMatchObject({ id: member.id, address: PERSON.address });
});

test('members opened at once get numbers of their own, and a repeat opens no other', async () => {
  const people = times(10, newPerson);
  const open = (at) => cu.post('/members', people[at % 10], { key: `member-${at % 10}` });
  const opened = await Promise.all(times(30, open));

  expect(new Set(opened.map((member) => member.memberNumber)).size).toBe(10);
  expect(opened.slice(10, 20)).toEqual(opened.slice(0, 10));
  expect(await cu.all('/members')).toHaveLength(10);
});

test('lists come in pages', async () => {
  await Promise.all(times(5, () => cu.openMember()));

  const first = await cu.get('/members?limit=3');
  const second = await cu.get(`/members?limit=3&cursor=${first.nextCursor}`);
  expect([first.items.length, second.items.length, second.nextCursor]).toEqual([3, 2, null]);
  expect((await cu.refusal('GET', '/members?cursor=nonsense')).code).toBe('invalid_request');
});

test('checking takes suffixes 70 to 74 in turn', async () => {
  await cu.openMember();
  const open = (body) => cu.request('POST', '/members/1001-7/accounts', body);

  const answers = await Promise.all(times(6, () => open({ product: 'checking' })));
  expect(answers.map(({ body }) => body.accountNumber ?? body.code).sort()).toEqual([
    ...times(5, (at) => `1001-7-7${at}`),
    'suffix_unavailable',
  ]);
  expect((await open({ product: 'savings' })).body.accountNumber).toBe('1001-7-01');
  expect((await open({ product: 'savings', suffix: 5 })).body.code).toBe('suffix_unavailable');
  expect((await open({ product: 'yacht' })).body.detail).toMatch(
    /checking, .*primary_share, .*savings/,
  );
  expect((await cu.get('/members/1001-7/accounts')).items).toHaveLength(7);
});

test.each([
  [{ taxId: '12345' }, /taxId: must be nine digits/],
  [{ birthDate: '1981-02-29' }, /birthDate: must be a real date/],
  [{ birthDate: '2027-03-06' }, /birthDate: must not be after today/],
  [{ lastName: 'Line\nBreak' }, /lastName: must be one line/],
  [{ lastName: undefined }, /lastName: is required/],
  [{ address: { ...PERSON.address, zip: '1' } }, /address.zip: is not a field/],
])('a member with %j is refused, with the field and the cause', async (fields, detail) => {
  const refusal = await cu.refusal('POST', '/members', { ...PERSON, ...fields });

  expect(refusal).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
  expect(await cu.all('/members')).toEqual([]);
});
