import { behindItsBack, eventually, shared, times } from '../support/api.ts';
import { achFile, receiveAch } from '../support/ach.ts';
import { issueCard } from '../support/cards.ts';
import { BUSINESS_DATE, newPerson, openCreditUnion, PERSON } from '../support/credit-union.ts';
import { ORGANIZATION, patch, published, trailOf } from '../support/members.ts';

let cu, member, party;
beforeEach(async () => {
  cu = await openCreditUnion();
  member = await cu.openMember(PERSON);
  party = `/parties/${member.partyId}`;
});

const MEMBER = '/members/1001-7';
const SHARE = '/accounts/1001-7-00';
const warnings = async () => (await cu.get(MEMBER)).warnings.map(({ text }) => text);
const ownership = async (account) => (await cu.get(`${account}/ownership`)).ownership;

describe('names', () => {
  test('a joint name makes that one account joint, for as long as it is there', async () => {
    const checking = `/accounts/${await cu.openAccount(member)}`;
    const joint = await cu.post(`${checking}/names`, { role: 'joint', ...newPerson() });

    expect([await ownership(SHARE), await ownership(checking)]).toEqual([
      'individual',
      'joint_owner',
    ]);
    const undone = await cu.refusal('PUT', `${checking}/ownership`, { ownership: 'individual' });
    expect(undone.code).toBe('role_not_allowed');

    await cu.expectOk('DELETE', `${checking}/names/${joint.id}`);

    expect(await trailOf(cu, 'ownership')).toEqual([
      ['individual', 'joint_owner'],
      ['joint_owner', 'individual'],
    ]);
    expect((await cu.refusal('GET', `/parties/${joint.party.id}`)).code).toBe('party_not_found');
    const [primary] = (await cu.get(`${MEMBER}/names`)).items;
    expect((await cu.refusal('DELETE', `${SHARE}/names/${primary.id}`)).status).toBe(422);
  });

  test('one change to a person shows on every account that names them', async () => {
    await cu.openMember({ names: [{ role: 'joint', partyId: member.partyId }] });

    await patch(cu, party, { lastName: 'Renamed' });

    expect((await cu.get(MEMBER)).name).toBe('Test Renamed');
    expect((await cu.get('/members/1002-5/names')).items[1].party.name).toBe('Test Renamed');
    expect((await cu.get(party)).names).toMatchObject([
      { accountNumber: '1001-7-00', role: 'primary' },
      { accountNumber: '1002-5-00', role: 'joint' },
    ]);
    const trail = `select member, actor from members.changes
      where credit_union_id = $1 and new_value = 'Renamed' order by member`;
    expect(await behindItsBack(shared(), trail, [cu.id])).toEqual(
      [1001, 1002].map((number) => ({ member: number, actor: expect.stringMatching(/^client:/) })),
    );
  });

  test("an owner keeps their identity, and cannot take another's tax id unnoticed", async () => {
    await cu.openMember({ taxId: '900-00-7777' });
    const refused = (changes) => cu.refusal('PATCH', party, changes);

    expect((await refused({ taxId: null })).detail).toBe('taxId: is required.');
    expect((await refused({ organizationName: 'Test LLC' })).detail).toMatch(/^organizationName/);
    expect((await refused({ taxId: '900007777' })).code).toBe('duplicate_tax_id');
    const signer = { role: 'authorized_signer', ...PERSON };
    expect((await cu.refusal('POST', `${SHARE}/names`, signer)).code).toBe('duplicate_tax_id');
  });

  test('officers need entity authorization, which stays while they do', async () => {
    const { primaryShare } = await cu.post('/members', ORGANIZATION);
    const names = `/accounts/${primaryShare}/names`;
    const officer = { role: 'officer', partyId: member.partyId };
    const authorize = (entityAuthorization) =>
      cu.request('PATCH', '/members/1002-5', { entityAuthorization });

    expect((await cu.refusal('POST', names, officer)).code).toBe('role_not_allowed');
    await authorize(true);
    const { id } = await cu.post(names, officer);
    expect((await authorize(false)).body.code).toBe('role_not_allowed');
    await cu.expectOk('DELETE', `${names}/${id}`);
    expect((await authorize(false)).body.entityAuthorization).toBe(false);
  });
});

describe('preferences', () => {
  test('are audited field by field, and published only when the terms change', async () => {
    await patch(cu, '/membership-settings', { memberClasses: [{ code: 'G', title: 'Gold' }] });
    await patch(cu, MEMBER, { memberCode: 'A1', memberClass: 'G', internetBanking: 'yes' });
    await patch(cu, MEMBER, { memberCode: null, internetBanking: 'yes', employeeAccount: true });

    expect(await trailOf(cu, 'memberCode')).toEqual([
      [null, 'A1'],
      ['A1', null],
    ]);
    expect(await published(cu, 'terms_changed')).toMatchObject([
      { memberNumber: '1001-7', branch: 1, terms: { selfService: true, memberClass: 'G' } },
    ]);
    expect(await published(cu, 'employee_account_changed')).toEqual([
      { memberNumber: '1001-7', employeeAccount: true },
    ]);
  });

  test('a teller may change the e-mail address, and nothing else of a name', async () => {
    const teller = await cu.as('teller');

    await patch(teller, MEMBER, { email: 'test@example.com' });

    expect(await cu.get(party)).toMatchObject({
      email: 'test@example.com',
      emailChangedOn: BUSINESS_DATE,
    });
    expect((await teller.refusal('PATCH', party, { lastName: 'Other' })).code).toBe('forbidden');
  });

  test('a member may stay out of the positive file', async () => {
    await issueCard(cu, member.primaryShare);
    expect(await cu.get('/positive-file')).toContain('D000001001700');

    await patch(cu, MEMBER, { positiveFile: 'exclude' });

    expect(await cu.get('/positive-file')).not.toContain('D000001001700');
  });

  test('a death raises a warning, and shuts the channels that need no staff', async () => {
    await patch(cu, MEMBER, { internetBanking: 'yes', voice: true });

    await patch(cu, party, { deathDate: '03/01/2027' });

    expect(await warnings()).toContain('Died on 2027-03-01');
    expect((await published(cu, 'terms_changed')).at(-1).terms).toMatchObject({
      ...{ deceased: true, selfService: false, voice: false },
    });
  });
});

test('staff see warnings, and a channel sees neither them nor a suspicion', async () => {
  await patch(cu, MEMBER, { suspiciousActivity: 'high' });
  await patch(cu, party, { address: { ...PERSON.address, line1: '2 Sample Street' } });
  const { id } = await cu.post(`${MEMBER}/warnings`, { text: 'Ask for id' });
  await cu.post(`${MEMBER}/warnings`, { text: 'Two signatures', suffix: 0 });
  await cu.expectOk('DELETE', `${MEMBER}/warnings/${id}`);

  expect(await warnings()).toEqual([
    'Suspicious activity: high',
    'Two signatures',
    'Address changed on 2027-03-05',
    'New member since 2027-03-05',
  ]);
  expect(await trailOf(cu, 'address.line1')).toContainEqual(['1 Sample Street', '2 Sample Street']);
  const channel = await cu.as('channel');
  for (const path of [MEMBER, '/members', party, `${MEMBER}/names`]) {
    expect(JSON.stringify(await channel.get(path))).not.toMatch(/suspicious|warnings|high/i);
  }
  const noAccount = await cu.refusal('POST', `${MEMBER}/warnings`, { text: 'Lost', suffix: 70 });
  expect(noAccount.code).toBe('account_not_found');
});

test('a secret can be checked but not read, and locks after five wrong tries', async () => {
  const verify = (secret, value) => cu.post(`${MEMBER}/verifications`, { secret, value });
  const secrets = { secretQuestion: 'First pet?', secretAnswer: 'Señor Cat', voicePin: '4321' };

  expect((await patch(cu, MEMBER, secrets)).secrets).toEqual(['secretAnswer', 'voicePin']);
  expect(await verify('secretAnswer', 'SENOR  cat')).toEqual({ verified: true });
  expect((await verify('mothersMaidenName', 'Any')).reason).toBe('not_set');
  expect((await verify('voicePin', '4321')).reason).toBe('not_admitted');
  expect((await cu.refusal('PATCH', MEMBER, { secretAnswer: null })).status).toBe(400);

  await patch(cu, MEMBER, { voice: true });
  const guesses = await Promise.all(times(8, (at) => verify('voicePin', `100${at}`)));
  expect(guesses.filter(({ reason }) => reason === 'wrong')).toHaveLength(5);
  expect((await verify('voicePin', '4321')).reason).toBe('locked');
  await patch(cu, MEMBER, { voicePin: '9876' });
  expect(await verify('voicePin', '9876')).toEqual({ verified: true });
  expect(await trailOf(cu, 'voicePin')).toEqual([
    [null, '(set)'],
    ['(set)', '(replaced)'],
  ]);
});

test('the last day of each kind of access is kept', async () => {
  const { number: cardNumber } = await issueCard(cu, member.primaryShare);
  await receiveAch(cu, achFile([{ creditTo: member.primaryShare, amount: '10.00' }]));
  await cu.close(BUSINESS_DATE);
  await cu.post('/authorizations', { cardNumber, amount: '1.00' });

  expect((await (await cu.as('channel')).get(MEMBER)).lastActivity.staff).toBe(BUSINESS_DATE);
  await eventually(async () =>
    expect((await cu.get(MEMBER)).lastActivity).toEqual({
      ...{ staff: '2027-03-08', selfService: '2027-03-08' },
      ...{ card: '2027-03-08', ach: BUSINESS_DATE },
    }),
  );
});
