import { times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { newPerson, openCreditUnion } from '../support/credit-union.ts';
import { ORGANIZATION, patch } from '../support/members.ts';

let cu, card;
beforeAll(async () => {
  cu = await openCreditUnion();
  await cu.put('/member-counters', { branch: 1, next: 123 });
  const { primaryShare } = await cu.openMember({
    ...{ firstName: 'José', lastName: "O'Sample-Núñez", taxId: '900112222' },
    ...{ email: 'Jose@Example.com', cellPhone: '(970) 555-0142', lookupKey: 'Badge 77' },
  });
  card = await issueCard(cu, primaryShare);
  await cu.openMember({ firstName: 'Josephine', lastName: '100%_Synthetic', taxId: '900111230' });
  await cu.openMember({ firstName: 'Lsample', lastName: 'Van Horn', formerNumber: '25147-1' });
  await cu.openMember({
    ...{ firstName: 'Rsample', lastName: 'Van Dyke' },
    names: [
      { role: 'joint', ...newPerson(), firstName: 'Horn', lastName: 'Vantest' },
      { role: 'co_maker', ...newPerson(), firstName: 'Cosigner', lastName: 'Vantest' },
    ],
  });
  await cu.post('/members', ORGANIZATION);
});

async function found(search, scope = 'open') {
  const items = await cu.all(`/members?${new URLSearchParams({ search, scope })}`);
  return items.map(({ firstName, name }) => firstName ?? name);
}

test.each([
  ['jos', ['José', 'Josephine']],
  ['NUNEZ, jose', ['José']],
  ['osample', ['José']],
  ['Van Horn,L', ['Lsample']],
  ['Van Horn,', ['Lsample']],
  ['L Van Horn', ['Lsample']],
  ['VANDYKE R', ['Rsample']],
  ['R VANDYKE', ['Rsample']],
  ['widg', [ORGANIZATION.organizationName]],
  ['Synthetic Widgets, Inc.', [ORGANIZATION.organizationName]],
  ['1230', ['José', 'Josephine']],
  ['123-0', ['José']],
  ['123-0-00', ['José']],
  ['124', ['Josephine']],
  ['900-11-2222', ['José']],
  ['25147-1', ['Lsample']],
  ['jose@example.COM', ['José']],
  ['970.555.0142', ['José']],
  ['555-0142', ['José']],
  ['%', []],
  ['_', []],
])('%s finds %j', async (search, names) => {
  expect(await found(search)).toEqual(names);
});

test('a card number finds its member, and need not be in a URL', async () => {
  const { items } = await cu.post('/member-searches', { search: card.number });

  expect(items).toEqual([
    {
      ...{ id: expect.any(String), memberNumber: '123-0', role: 'primary', status: 'open' },
      dormant: false,
      ...{ name: "José O'Sample-Núñez", firstName: 'José', lastName: "O'Sample-Núñez" },
      ...{ taxIdLast4: '2222', birthDate: '1980-02-29', joinedOn: '2027-03-05' },
      address: expect.objectContaining({ line1: '1 Sample Street' }),
    },
  ]);
});

test('a scope narrows the roles, or looks at the lookup key', async () => {
  expect((await found('van', 'primary')).sort()).toEqual(['Lsample', 'Rsample']);
  expect(await found('van', 'joint')).toEqual(['Horn']);
  expect(await found('', 'co_maker')).toEqual(['Cosigner']);
  expect(await found('badge 77', 'lookup_key')).toEqual(['José']);
});

test('a new name is found at once, and the old one no longer', async () => {
  const { partyId } = await cu.openMember({ firstName: 'Changing', lastName: 'Before' });

  await patch(cu, `/parties/${partyId}`, { lastName: 'Straße' });

  expect([await found('before'), await found('STRASSE')]).toEqual([[], ['Changing']]);
});

test('pages give each name once on each membership, however many of its words match', async () => {
  const name = { firstName: 'Paged', lastName: 'Pager Page' };
  const { partyId } = await cu.openMember(name);
  const names = ['joint', 'beneficiary'].map((role) => ({ role, partyId }));
  await Promise.all(times(3, () => cu.openMember({ ...name, names })));

  for (const search of ['pa', 'page pa']) {
    const whole = await cu.all(`/members?search=${search}`);
    const paged = [];
    for (let cursor; cursor !== null;) {
      const page = await cu.post('/member-searches', { search, limit: 1, cursor });
      paged.push(...page.items);
      cursor = page.nextCursor;
    }

    expect(whole.map(({ role }) => role).sort()).toEqual([
      ...times(3, () => 'joint'),
      ...times(4, () => 'primary'),
    ]);
    expect(paged).toEqual(whole);
  }
});
