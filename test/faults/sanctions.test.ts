import { Api, behindItsBack, eventually } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';
import { LISTED, LISTED_PERSON, loadSyntheticList, SYNTHETIC_LIST } from '../support/sanctions.ts';

let estes;
beforeAll(async () => (estes = await startEstes()));
afterAll(() => estes.discard());

test('a member is opened with no list or no compliance, and is screened when there is', async () => {
  const { connection } = estes;
  const cu = await openCreditUnion({}, connection);
  const hitsAre = (...members) =>
    eventually(async () => {
      const hits = await cu.all('/sanctions-hits');
      expect(hits.map(({ partyId }) => partyId)).toEqual(members.map(({ partyId }) => partyId));
    });

  const early = await cu.openMember(LISTED_PERSON);
  expect((await cu.post('/screenings', { name: LISTED.person })).status).toBe('not_screened');
  expect((await cu.refusal('POST', '/sanctions-scans')).code).toBe('no_sanctions_list');
  await loadSyntheticList(connection);
  await hitsAre(early);

  // An exemption covers the entry as it was reviewed, and not as it is changed afterwards.
  await cu.put(`/parties/${early.partyId}/exemption`, { reason: 'Lives elsewhere' });
  await hitsAre();
  const moved = SYNTHETIC_LIST.replace('Nowhere', 'Estes Park');
  const load = await new Api(connection).post('/v1/sanctions-lists?kind=sdn', moved);
  expect(load).toMatchObject({ added: 0, changed: 1, removed: 0 });
  await hitsAre(early);

  await behindItsBack(connection, 'revoke insert on compliance.screenings from estes_compliance');
  await hitsAre(early, await cu.openMember(LISTED_PERSON));
});
