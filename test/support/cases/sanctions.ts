import { formatMemberNumber } from '@estes/contracts';
import { times } from '../api.ts';
import { LISTED, LISTED_PERSON, PERSONS_ENTRY, SYNTHETIC_LIST } from '../sanctions.ts';

const MANAGER = ['manager'];
const BOOKS = ['manager', 'auditor'];
const CONFIRMED = { entry: PERSONS_ENTRY, reason: 'The passport is the same' };

/** Leaves alone the automatic numbers, which tell one furnished credit union from another. */
export async function openAside(cu, base, fields = {}) {
  const number = (automaticNumbering) =>
    cu.expectOk('PATCH', '/membership-settings', { automaticNumbering });
  await number(false);
  const member = await cu.openMember({ memberNumber: formatMemberNumber(base), ...fields });
  await number(true);
  return member;
}

export async function furnishSanctions(cu) {
  const { memberNumber } = await openAside(cu, 7000, {
    names: times(3, () => ({ role: 'beneficiary', ...LISTED_PERSON })),
    sanctionsReview: 'Born elsewhere',
  });
  const names = await cu.get(`/members/${memberNumber}/names`);
  const [, namesake, designated, doubted] = names.items.map(({ party }) => party);
  await cu.expectOk('DELETE', `/parties/${doubted.id}/exemption`);
  return {
    namesake,
    block: await cu.post(`/parties/${designated.id}/block`, CONFIRMED),
    scan: await cu.post('/sanctions-scans?wait=true'),
  };
}

const plain = () => ({});
const named = (thing, body?) => (its) => ({ path: { id: its[thing].id }, body });

export const SANCTIONS_CASES = {
  'POST /v1/sanctions-lists': [[], () => ({ query: { kind: 'sdn' }, body: SYNTHETIC_LIST })],
  'GET /v1/sanctions-lists': [[], plain],
  'POST ~/screenings': [[...BOOKS, 'teller'], () => ({ body: { name: LISTED.person } })],
  'GET ~/screenings': [BOOKS, plain],
  'GET ~/sanctions-settings': [BOOKS, plain],
  'PATCH ~/sanctions-settings': [MANAGER, () => ({ body: { threshold: 90 } })],
  'POST ~/sanctions-scans': [MANAGER, () => ({ query: { wait: 'true' }, body: {} })],
  'GET ~/sanctions-scans': [BOOKS, plain],
  'GET ~/sanctions-scans/{id}/names': [BOOKS, named('scan')],
  'GET ~/sanctions-hits': [BOOKS, plain],
  'GET ~/sanctions-exemptions': [BOOKS, plain],
  'GET ~/parties/{id}/screening': [BOOKS, named('namesake')],
  'PUT ~/parties/{id}/exemption': [MANAGER, named('namesake', { reason: 'Born elsewhere' })],
  'DELETE ~/parties/{id}/exemption': [MANAGER, named('namesake')],
  'POST ~/parties/{id}/block': [MANAGER, named('namesake', CONFIRMED)],
  'GET ~/sanctions-blocks': [BOOKS, plain],
  'POST ~/sanctions-blocks/{id}/report': [MANAGER, named('block', { reference: 'Synthetic 1' })],
  'POST ~/sanctions-blocks/{id}/release': [MANAGER, named('block', { authority: 'Delisted' })],
};
