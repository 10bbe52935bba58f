import { eventually } from '../support/api.ts';
import { BUSINESS_DATE, newPerson, openCreditUnion, PERSON } from '../support/credit-union.ts';
import { patch, trailOf } from '../support/members.ts';

let cu, member;
beforeEach(async () => {
  cu = await openCreditUnion();
  member = await cu.openMember({ ...PERSON, internetBanking: 'yes', voice: true });
});

const MEMBER = '/members/1001-7';
const SHARE = '1001-7-00';

const close = (account, reason?) => cu.post(`/accounts/${account}/close`, { reason });
const becomes = (fields) =>
  eventually(async () => expect(await cu.get(MEMBER)).toMatchObject(fields));
const statusesOf = async (query) => (await cu.all(`/members?${query}`)).map(({ status }) => status);

async function purge(account) {
  await close(account);
  await cu.post(`/accounts/${account}/purge`);
}

test('closing the primary share closes the member, whom only a wider search then finds', async () => {
  await close(SHARE, 'Moved away');

  await becomes({
    ...{ status: 'closed', closedOn: BUSINESS_DATE, closeoutReason: 'Moved away' },
    ...{ internetBanking: 'no', voice: false, sharedBranch: true },
  });
  expect(await statusesOf('search=member')).toEqual([]);
  expect(await statusesOf('search=1234')).toEqual([]);
  expect(await statusesOf('search=member&scope=include_closed')).toEqual(['closed']);
  expect(await statusesOf(`search=${PERSON.taxId}`)).toEqual(['closed']);
  expect((await cu.post('/tax-id-checks', { taxId: PERSON.taxId })).items).toMatchObject([
    { status: 'closed', closeoutReason: 'Moved away' },
  ]);

  await cu.post(`/accounts/${SHARE}/reopen`);
  await becomes({ status: 'open', internetBanking: 'no' });
});

test("a purged account's names stay on file, and are not on the next with its suffix", async () => {
  const checking = await cu.openAccount(member);
  const joint = newPerson();
  await cu.post(`/accounts/${checking}/names`, { role: 'joint', ...joint });
  await cu.post(`${MEMBER}/warnings`, { text: 'Two signatures', suffix: 70 });

  await purge(checking);

  expect(await cu.openAccount(member)).toBe(checking);
  expect(await cu.get(`/accounts/${checking}/ownership`)).toMatchObject({
    ownership: 'individual',
    names: [{ role: 'primary' }],
  });
  await becomes({ status: 'open', warnings: [{ kind: 'new_member' }] });
  expect((await cu.refusal('POST', '/members', joint)).errors[0].message).toMatch(
    /joint on 1001-7-70 \(purged\)/,
  );
});

test('a purged member can have their number again, and nobody else can', async () => {
  const again = { memberNumber: '1001-7', acknowledgeDuplicate: true };
  await patch(cu, MEMBER, { memberCode: 'OLD' });
  expect((await cu.refusal('POST', '/members', again)).code).toBe('member_number_taken');
  await purge(SHARE);
  await cu.refusal('POST', `${MEMBER}/accounts`, { product: 'checking' });
  const stranger = await cu.refusal('POST', '/members', { ...again, ...newPerson() });
  expect(stranger.code).toBe('member_number_taken');

  const reopened = await cu.post('/members', again);

  expect(reopened).toMatchObject({ id: member.id, primaryShare: SHARE, memberCode: 'OLD' });
  expect(reopened).not.toHaveProperty('closeoutReason');
  expect(await cu.openAccount(reopened)).toBe('1001-7-70');
  expect((await trailOf(cu, 'status')).map(([, status]) => status)).toEqual([
    ...['open', 'closed', 'purged', 'open'],
  ]);
});

test('purging the name is a last, confirmed step, which frees the tax id but not the number', async () => {
  const { partyId } = await cu.openMember();
  await cu.post(`/accounts/${SHARE}/names`, { role: 'joint', partyId });
  const purgeName = (body) => cu.request('POST', `${MEMBER}/purge`, body);
  expect((await purgeName({ confirm: true })).body.code).toBe('member_has_accounts');
  await purge(SHARE);
  expect((await purgeName({})).body.detail).toMatch(/^confirm: must be true/);

  expect((await purgeName({ confirm: true })).body.status).toBe('name_purged');

  expect((await cu.refusal('GET', MEMBER)).code).toBe('member_not_found');
  expect((await cu.refusal('GET', `/parties/${member.partyId}`)).code).toBe('party_not_found');
  expect((await cu.get(`/parties/${partyId}`)).names).toHaveLength(1);
  await cu.put('/member-counters', { branch: 1, next: 1001 });
  expect((await cu.post('/members', PERSON)).memberNumber).toBe('1003-3');
});
