import { achFile, receiveAch } from '../support/ach.ts';
import { Api, eventually, shared } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { newPerson, openCreditUnion } from '../support/credit-union.ts';
import { csv, importFile } from '../support/imports.ts';
import { LISTED, LISTED_PERSON, loadSyntheticList, PERSONS_ENTRY } from '../support/sanctions.ts';

const REVIEWED = { ...LISTED_PERSON, sanctionsReview: 'Born thirty years later' };
const partyOf = ({ partyId }) => `/parties/${partyId}`;

let cu;
beforeAll(() => loadSyntheticList());
beforeEach(async () => (cu = await openCreditUnion()));

test('a name is screened on demand and logged, and a broken list changes nothing', async () => {
  const bureau = new Api(shared());
  const broken = await bureau.refusal('POST', '/v1/sanctions-lists?kind=sdn', '1,"CUT SHORT",-0-');
  const again = await loadSyntheticList();

  const hit = await cu.post('/screenings', { name: 'Véxmor, Ignatius', member: false });
  const clean = await cu.post('/screenings', { name: LISTED.person, kind: 'organization' });

  expect(broken).toMatchObject({ code: 'invalid_file', errors: [{ line: 1 }] });
  expect(again).toMatchObject({ entries: 2, aliases: 1, added: 0, changed: 0, removed: 0 });
  expect(hit).toMatchObject({ status: 'possible_hit', member: false });
  expect(hit.matches).toMatchObject([
    {
      ...{ entry: PERSONS_ENTRY, name: 'QUARROWFIELD, Zebulon', programs: ['SYNTHETIC'] },
      alias: { id: 1, type: 'aka', name: 'VEXMOOR, Ignatius' },
      addresses: ['Nowhere, Atlantis'],
    },
  ]);
  expect(clean).toMatchObject({ status: 'clean', matches: [] });
  expect(await cu.all('/screenings?date=2027-03-05')).toEqual([clean, hit]);
  expect(await cu.all('/screenings?date=2027-03-04')).toEqual([]);

  await cu.expectOk('PATCH', '/sanctions-settings', { threshold: 100 });
  expect((await cu.post('/screenings', { name: 'Véxmor, Ignatius' })).status).toBe('clean');
});

test('a hit stops an opening, a new name or a change of name until it is reviewed', async () => {
  const teller = await cu.as('teller');
  const joint = { role: 'joint', ...newPerson(), ...LISTED_PERSON };
  const refused = async (who, method, path, body) => {
    const { code, errors } = await who.refusal(method, path, body);
    return [code, errors?.[0].field];
  };
  const ordinary = await teller.openMember();
  const names = `/accounts/${ordinary.primaryShare}/names`;

  expect([
    await refused(teller, 'POST', '/members', { ...newPerson(), ...LISTED_PERSON }),
    await refused(teller, 'POST', '/members', { ...newPerson(), ...REVIEWED }),
    await refused(cu, 'POST', '/members', { ...newPerson(), names: [joint] }),
    await refused(cu, 'POST', names, joint),
    await refused(cu, 'PATCH', partyOf(ordinary), LISTED_PERSON),
  ]).toEqual([
    ['sanctions_hit', 'lastName'],
    ['forbidden', undefined],
    ['sanctions_hit', 'names.0.lastName'],
    ['sanctions_hit', 'lastName'],
    ['sanctions_hit', 'lastName'],
  ]);
  expect(await cu.all('/members')).toHaveLength(1);
  expect(await cu.get(`${partyOf(ordinary)}/screening`)).toMatchObject({
    scannedAt: expect.any(String),
    exemption: null,
  });

  // The exemption goes with the party to another account, and outlasts a new middle name.
  const namesake = await cu.openMember(REVIEWED);
  await cu.post(names, { role: 'joint', partyId: namesake.partyId });
  await cu.expectOk('PATCH', partyOf(namesake), { middleName: 'Tobias' });
  expect(await cu.all('/sanctions-exemptions')).toMatchObject([
    { partyId: namesake.partyId, exemption: { reason: REVIEWED.sanctionsReview }, matches: [] },
  ]);

  await cu.expectOk('PATCH', partyOf(namesake), { lastName: 'Member' });
  expect(await cu.all('/sanctions-exemptions')).toEqual([]);
  expect(await refused(cu, 'PATCH', partyOf(namesake), LISTED_PERSON)).toContain('sanctions_hit');
});

test('imported names are scanned unasked, and a hit recurs until it is exempted', async () => {
  const person = (first, last, taxId) =>
    `${first},${last},${taxId},1980-02-29,1 Sample Street,Estes Park,CO,80517,0`;
  const file = csv(
    'first name,last name,tax id,birth date,address,city,state,zip,share balance',
    person('Zebulon', 'Quarowfield', '900-00-7001'),
    person('Test', 'Member', '900-00-7002'),
    person('太郎', '山田', '900-00-7003'),
  );
  await importFile(cu, 'members', file);
  const scan = async (options = {}) => {
    const totals = await cu.post('/sanctions-scans?wait=true', options);
    const lines = await cu.all(`/sanctions-scans/${totals.id}/names`);
    const { scanned, matched, exempt, unreadable } = totals;
    return [[scanned, matched, exempt, unreadable], lines.map(({ outcome }) => outcome).sort()];
  };

  const hit = await eventually(async () => {
    const hits = await cu.all('/sanctions-hits');
    expect(hits).toHaveLength(1);
    return hits[0];
  });

  expect(hit).toMatchObject({
    ...{ name: 'Zebulon Quarowfield', birthDate: '1980-02-29', taxIdLast4: '7001' },
    accounts: [{ role: 'primary' }],
    address: { city: 'Estes Park' },
    matches: [{ entry: PERSONS_ENTRY }],
  });
  expect(await scan()).toEqual([
    [2, 1, 0, 1],
    ['matched', 'unreadable'],
  ]);

  expect((await scan({ threshold: 100 }))[1]).toEqual(['unreadable']);
  expect(await cu.all('/sanctions-hits')).toHaveLength(1);

  await cu.put(`${partyOf(hit)}/exemption`, { reason: 'Another person' });
  await loadSyntheticList();
  expect(await scan()).toEqual([[2, 0, 1, 1], ['unreadable']]);
  expect(await scan({ listExempt: true })).toEqual([
    [2, 0, 1, 1],
    ['exempt', 'unreadable'],
  ]);
  expect(await scan({ includeExempt: true })).toEqual([
    [2, 1, 1, 1],
    ['matched', 'unreadable'],
  ]);
  expect(await cu.all('/sanctions-hits')).toEqual([]);

  await cu.expectOk('DELETE', `${partyOf(hit)}/exemption`);
  expect(await cu.all('/sanctions-hits')).toMatchObject([{ partyId: hit.partyId }]);
});

test('a confirmed match lets money in and none out, until it is released', async () => {
  const member = await cu.openMember(REVIEWED);
  const account = await cu.openAccount({ memberNumber: member.memberNumber, balance: '500.00' });
  const card = await issueCard(cu, account);
  await cu.expectOk('PATCH', `/accounts/${member.primaryShare}`, { lock: 'withdrawals' });
  const confirmed = { entry: PERSONS_ENTRY, reason: 'The passport is the same' };

  const block = await cu.post(`${partyOf(member)}/block`, confirmed);
  await cu.deposit(account, '20.00');
  const file = await receiveAch(cu, achFile([{ creditTo: account, amount: '5.00' }]));
  const sendBack = [`/files/${file.id}/items/1/return`, { returnCode: 'R23' }];
  expect((await cu.refusal('POST', ...sendBack)).detail).toContain(`${account} is blocked`);
  expect(await cu.all('/return-sets')).toEqual([]);

  const refusals = await Promise.all([
    cu.refusal('POST', `/accounts/${account}/withdrawals`, { amount: '1.00' }),
    cu.refusal('POST', `/accounts/${account}/close`),
    cu.refusal('PATCH', `/accounts/${account}`, { lock: 'none' }),
    cu.refusal('POST', `/members/${member.memberNumber}/accounts`, { product: 'savings' }),
    cu.refusal('PUT', `${partyOf(member)}/exemption`, { reason: 'Second thoughts' }),
  ]);
  expect(refusals.map(({ code }) => code)).toEqual([
    ...['account_locked', 'account_locked', 'account_locked'],
    ...['party_blocked', 'party_blocked'],
  ]);
  const purchase = await cu.post('/authorizations', { cardNumber: card.number, amount: '1.00' });
  expect(purchase.approved).toBe(false);
  // Ten business days from Friday 5 March.
  expect(block).toMatchObject({ blockedOn: '2027-03-05', reportDueOn: '2027-03-19' });
  expect(await cu.post(`/sanctions-blocks/${block.id}/report`, { reference: 'R1' })).toMatchObject({
    reportedOn: '2027-03-05',
    accounts: [
      { accountNumber: member.primaryShare, balance: '0.00' },
      { accountNumber: account, balanceWhenBlocked: '500.00', balance: '525.00' },
    ],
  });

  await cu.post(`/sanctions-blocks/${block.id}/release`, { authority: 'Delisted' });
  await cu.withdraw(account, '1.00');
  expect((await cu.post(...sendBack)).returned.amount).toBe('5.00');
  expect((await cu.get(`/accounts/${member.primaryShare}`)).lock).toBe('withdrawals');
});
