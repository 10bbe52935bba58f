import { behindItsBack, shared, times } from '../support/api.ts';
import { BUSINESS_DATE, newPerson, openCreditUnion, PERSON } from '../support/credit-union.ts';
import { ORGANIZATION, patch, published } from '../support/members.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
});

const refusal = (fields) => cu.refusal('POST', '/members', { ...newPerson(), ...fields });
const configure = (settings) => patch(cu, '/membership-settings', settings);
const numberOf = async (fields?) => (await cu.openMember(fields)).memberNumber;

test('a member has the defaults, and punctuation is optional', async () => {
  await configure({ feeExemptions: ['dormancy'] });
  const typed = { taxId: '555445544', birthDate: '02291980', homePhone: '9705550100' };

  expect(await cu.openMember(typed)).toMatchObject({
    ...{ taxIdLast4: '5544', taxIdType: 'ssn', birthDate: '1980-02-29', homePhone: '970-555-0100' },
    ...{ type: 'individual', status: 'open', branch: 1, joinedOn: BUSINESS_DATE },
    ...{ regulationD: true, sharedBranch: true, headOfHousehold: true, internetBanking: 'never' },
    ...{ voice: false, cardsWhenDelinquent: false, feeExemptions: ['dormancy'] },
  });
  expect(await cu.all('/members?search=555-44-5544')).toHaveLength(1);
  expect(await published(cu, 'membership_opened')).toMatchObject([
    { terms: { selfService: false, sharedBranch: true, feeExemptions: ['dormancy'] } },
  ]);
});

test('the primary share opens with its choices, which a repeat does not make again', async () => {
  const primaryShare = {
    nickname: 'Rainy day',
    actionCode: 'A',
    cardOverdraft: { choice: 'declined' },
  };
  const open = () => cu.post('/members', { ...PERSON, primaryShare }, { key: 'k' });

  await open();
  expect(await cu.get('/accounts/1001-7-00')).toMatchObject(primaryShare);
  await patch(cu, '/accounts/1001-7-00', { nickname: 'Sunny day' });
  await open();

  expect((await cu.get('/accounts/1001-7-00')).nickname).toBe('Sunny day');
});

test('a teller opens an organization with its officer, owners and controller', async () => {
  const teller = await cu.as('teller');
  const { partyId } = await cu.openMember();
  const names = [
    { role: 'officer', firstName: 'Test', lastName: 'Treasurer' },
    { role: 'beneficial_owner', percent: '60', partyId },
    { role: 'controller', partyId },
  ];

  const member = await teller.post('/members', {
    ...ORGANIZATION,
    entityAuthorization: true,
    names,
  });

  expect(member).toMatchObject({ type: 'organization', kind: 'organization', taxIdType: 'ein' });
  expect(await cu.get(`/accounts/${member.primaryShare}/ownership`)).toMatchObject({
    ownership: 'organization',
    names: [{ role: 'primary' }, ...names.map(({ role }) => ({ role }))],
  });
  const later = await teller.refusal('POST', `/accounts/${member.primaryShare}/names`, names[0]);
  expect(later.code).toBe('forbidden');
});

test('a faulty opening names the field, leaves nothing and does not use up its key', async () => {
  const faults = [
    [{ names: [{ role: 'joint', firstName: 'No', lastName: 'Papers' }] }, 'names.0.taxId: is req'],
    [{ address: { ...PERSON.address, line1: 'P.O. Box 7' } }, 'address.line1: must be a street'],
    [{ type: 'organization' }, 'type: cannot be organization for a person'],
    [{ organizationName: 'Both' }, 'firstName: is not for an organization'],
    [{ entityAuthorization: true }, 'entityAuthorization: is only for an organization'],
    [{ heardAboutUs: 'skywriting' }, 'heardAboutUs: must be one of: auto_dealer'],
    [{ heardAboutUs: 'tv', heardAboutUsOther: 'A fair' }, 'heardAboutUsOther: is only for'],
    [{ secretQuestion: 'First pet?' }, 'secretQuestion: needs a secretAnswer'],
    [{ voicePin: '0123' }, 'voicePin: must be four digits'],
    [{ referredBy: '4658-1' }, 'referredBy: must be a member'],
    [{ primaryShare: { cardOverdraft: { choice: 'allowed' } } }, 'cardOverdraft: needs noticeOn'],
    [{ memberNumber: '4658-1' }, 'memberNumber: cannot be chosen'],
  ];
  for (const [fields, detail] of faults) {
    const problem = await cu.refusal('POST', '/members', { ...PERSON, ...fields }, { key: 'k' });
    expect(problem).toMatchObject({ status: 400, detail: expect.stringContaining(detail) });
  }

  expect((await cu.post('/members', PERSON, { key: 'k' })).memberNumber).toBe('1001-7');
});

describe('a tax id that is on file', () => {
  test('blocks an opening until it is acknowledged, even when both come at once', async () => {
    const answers = await Promise.all(times(3, () => cu.request('POST', '/members', PERSON)));

    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
    expect(answers.find(({ status }) => status === 409).body).toMatchObject({
      code: 'duplicate_tax_id',
      errors: [{ field: 'taxId', message: 'is that of Test Member, primary on 1001-7-00 (open)' }],
    });
    expect(await numberOf({ ...PERSON, acknowledgeDuplicate: true })).toBe('1002-5');
  });

  test('is shown on primary and secondary names, with amounts only above zero', async () => {
    const { partyId, primaryShare } = await cu.openMember({ ...PERSON, chargedOff: true });
    await cu.deposit(primaryShare, '5.00');
    await cu.openAccount({ memberNumber: '1001-7', balance: '20.00' });
    const other = await cu.openMember({ names: [{ role: 'joint', partyId }] });
    const checking = await cu.openAccount({ ...other, balance: '7.00' });
    await cu.post(`/accounts/${checking}/names`, { role: 'authorized_signer', partyId });

    const { items } = await cu.post('/tax-id-checks', { taxId: PERSON.taxId });

    expect(items.map((each) => [each.accountNumber, each.role, each.since, each.deposits])).toEqual(
      [
        ['1001-7-00', 'primary', BUSINESS_DATE, '25.00'],
        ['1002-5-00', 'joint', BUSINESS_DATE, undefined],
        ['1002-5-70', 'authorized_signer', BUSINESS_DATE, '7.00'],
      ],
    );
    expect(items[0].warnings.map(({ kind }) => kind)).toEqual(['charged_off', 'new_member']);
  });

  test('lets a party on file hold a second membership', async () => {
    const { partyId } = await cu.openMember();

    const trust = await cu.post('/members', { partyId, type: 'trust', acknowledgeDuplicate: true });

    expect(trust).toMatchObject({ partyId, memberNumber: '1002-5', lastName: 'Member' });
    expect((await cu.get(`/accounts/${trust.primaryShare}/ownership`)).ownership).toBe('trust');
    expect((await refusal({ partyId })).detail).toMatch(/^partyId: must come with no particulars/);
  });
});

describe('numbers', () => {
  test('come from a counter, which passes over those that are taken', async () => {
    await cu.put('/member-counters', { branch: 1, next: 4658 });
    expect(await numberOf()).toBe('4658-1');
    await cu.put('/member-counters', { branch: 1, next: 4657 });

    expect([await numberOf(), await numberOf()]).toEqual(['4657-3', '4659-9']);
    expect((await cu.get('/member-counters')).items).toEqual([{ branch: 1, next: 4660 }]);
  });

  test('run out at the ninth digit', async () => {
    await cu.put('/member-counters', { branch: 1, next: 999_999_999 });

    expect(await numberOf()).toBe('999999999-9');
    expect((await refusal()).detail).toMatch(/no numbers left/);
  });

  test('come from staff when automatic numbering is off, and are given once', async () => {
    await configure({ automaticNumbering: false });
    const { memberNumber, free } = await cu.get('/member-numbers?base=837');

    expect([memberNumber, free]).toEqual(['837-5', true]);
    expect((await refusal()).detail).toMatch(/^memberNumber: is required/);
    expect((await refusal({ memberNumber: '25147-1' })).detail).toMatch(/right check digit/);
    expect(await numberOf({ memberNumber })).toBe('837-5');
    expect((await refusal({ memberNumber })).code).toBe('member_number_taken');
    expect((await cu.get('/member-numbers?base=837')).free).toBe(false);
  });

  test('are reserved by a pending member, who goes when the membership opens', async () => {
    const reserved = { firstName: 'Test', lastName: 'Byer', dealer: 'Synthetic Motors' };
    const { id, memberNumber } = await cu.post('/pending-members', reserved);
    await patch(cu, `/pending-members/${id}`, { lastName: 'Buyer', dealer: null });
    expect(await numberOf()).toBe('1002-5');
    expect(await cu.all('/pending-members')).toEqual([
      {
        ...{ id, memberNumber: '1001-7', branch: 1, reservedOn: BUSINESS_DATE },
        ...{ firstName: 'Test', lastName: 'Buyer' },
      },
    ]);
    expect((await cu.refusal('GET', '/members/1001-7')).code).toBe('member_not_found');

    const member = await cu.openMember({ memberNumber, firstName: undefined, lastName: undefined });

    expect(member).toMatchObject({ memberNumber: '1001-7', name: 'Test Buyer' });
    expect(await cu.all('/pending-members')).toEqual([]);
  });
});

test('a questionnaire is answered at opening, and printed on the agreement', async () => {
  const question = 'Will you send wires?';
  const agreementForm = ['{{name}}', '{{accounts}}', '{{beneficiaries}}', '{{dueDiligence}}'];
  await configure({ dueDiligenceQuestions: [question], agreementForm });
  expect((await refusal()).detail).toBe(`dueDiligence: must answer "${question}".`);
  const dueDiligence = [{ question, answer: 'No {{name}} $&' }];
  const heir = (at) => ({
    role: 'beneficiary',
    firstName: 'Heir',
    lastName: `${at}`,
    percent: '20',
  });

  const member = await cu.openMember({ dueDiligence, names: [heir(1)] });
  const checking = await cu.openAccount(member);

  expect((await cu.get('/members/1001-7/due-diligence')).items).toEqual(dueDiligence);
  expect((await cu.get('/members/1001-7/agreement?suffixes=00,70')).split('\n')).toEqual([
    ...['Test Member', '1001-7-00 primary_share', '1001-7-70 checking'],
    ...['Heir 1, beneficiary (20%) on 1001-7-00', 'Will you send wires? No {{name}} $&', ''],
  ]);
  for (const at of [2, 3, 4, 5]) await cu.post(`/accounts/${checking}/names`, heir(at));
  expect((await cu.refusal('GET', '/members/1001-7/agreement?suffixes=0,70')).detail).toMatch(
    /have 5 beneficiaries, and one agreement has room for 4/,
  );
  await expect(configure({ agreementForm: ['{{taxId}}'] })).rejects.toThrow(/agreementForm.0: may/);
});

test('no table of the service holds a secret in the clear', async () => {
  const { partyId } = await cu.openMember({
    ...{ taxId: '900-55-6677', identificationNumber: 'DL-ZEBRA-8899' },
    ...{ secretAnswer: 'Aardvark', mothersMaidenName: 'Quokka' },
  });
  await patch(cu, `/parties/${partyId}`, { taxId: '900-56-6677' });

  const tables = await behindItsBack(
    shared(),
    `select table_name from information_schema.columns
    where table_schema = 'members' and column_name = 'credit_union_id'`,
  );
  const everything = tables.map(
    ({ table_name }) => `select t::text from members.${table_name} t where credit_union_id = $1`,
  );
  const stored = JSON.stringify(await behindItsBack(shared(), everything.join(' union '), [cu.id]));
  expect(stored).toContain('6677 (new)');
  expect(stored).not.toMatch(/900-?5[56]-?6677|zebra|aardvark|quokka/i);
});
