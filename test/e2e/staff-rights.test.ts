import { allCommands, PERMISSIONS } from '@estes/contracts';
import { times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { PERSONAL_ROUTES } from '../support/cases/staff.ts';
import { newPerson, openCreditUnion } from '../support/credit-union.ts';
import { send } from '../support/routes.ts';
import { hire, newRole } from '../support/staff.ts';

const EVERY_PERMISSION = [...new Set(PERMISSIONS.manager)];

let cu;
beforeAll(async () => {
  cu = await openCreditUnion();
});

test('a role with every permission but one is refused on each route that needs it', async () => {
  const role = await newRole(cu, {});
  const employee = await hire(cu, { role });
  const routes = allCommands()
    .flatMap(({ route }) => route ?? [])
    .filter(({ at }) => !PERSONAL_ROUTES.includes(at));
  const needed = new Set(routes.map(({ permission }) => permission));
  expect(needed.size).toBeGreaterThan(15);

  for (const lacking of needed) {
    const permissions = EVERY_PERMISSION.filter((each) => each !== lacking);
    await cu.expectOk('PATCH', `/roles/${role}`, { permissions });

    for (const { at } of routes.filter(({ permission }) => permission === lacking)) {
      const { status, body } = await send(employee, at, {});
      const detail = `The ${role} role lacks the permission ${lacking}.`;
      expect([at, status, body.detail]).toEqual([at, 403, detail]);
    }
    const { status } = await employee.request('GET', '/branches');
    expect([lacking, status]).toEqual([lacking, lacking === 'day.read' ? 403 : 200]);
  }
});

test('a new credit union has a branch and the usual roles, and numbers what it adds', async () => {
  const own = await openCreditUnion();
  const add = (fields?) =>
    own.post('/employees', { name: 'Test Teller', role: 'teller', ...fields });

  await Promise.all(times(2, () => own.post('/branches', { name: 'Test branch' })));
  await add({ tellerNumber: '002', branch: 3 });
  await Promise.all(times(2, () => add()));

  expect((await own.get('/branches')).items.map(({ number }) => number)).toEqual([1, 2, 3]);
  expect((await own.get('/roles')).items.map(({ code }) => code)).toEqual([
    'auditor',
    'head_teller',
    'manager',
    'teller',
  ]);
  expect(await own.all('/employees')).toMatchObject([
    { tellerNumber: '001', branch: 1 },
    { tellerNumber: '002', branch: 3 },
    { tellerNumber: '003', branch: 1 },
  ]);
  await expect(add({ tellerNumber: '002' })).rejects.toThrow(/teller_number_taken/);
  await expect(add({ branch: 4 })).rejects.toThrow(/400.*branch: must be a branch/);
  await expect(add({ role: 'owner' })).rejects.toThrow(/400.*role: must be a role/);
  expect((await own.refusal('DELETE', '/roles/teller')).code).toBe('role_in_use');
});

describe('security staff', () => {
  const limits = { maxWithdrawal: '1000.00' };
  const permissions = [...PERMISSIONS.teller, 'staff.read', 'staff.manage', 'clients.manage'];
  const newcomer = { name: 'Test Teller', role: 'teller', limits };
  let officer, role, junior, senior;
  beforeAll(async () => {
    role = await newRole(cu, { permissions });
    officer = await hire(cu, { role, limits });
    junior = `/employees/${(await officer.post('/employees', newcomer)).tellerNumber}`;
    const manager = await cu.post('/employees', { ...newcomer, role: 'manager' });
    senior = `/employees/${manager.tellerNumber}`;
  });

  test('cannot give, take away or take over what they lack', async () => {
    const before = [await cu.all('/employees'), await cu.get('/roles')];
    const clerk = { code: 'clerk', name: 'Clerk', permissions: [] };

    for (const [method, path, body, lacking] of [
      ['POST', '/roles', { ...clerk, permissions: ['day.manage'] }, 'the permission day.manage'],
      ['POST', '/roles', { ...clerk, approves: ['overdraft'] }, 'approval of overdraft'],
      ['PATCH', `/roles/${role}`, { permissions: [...permissions, 'files.post'] }, 'files.post'],
      ['PATCH', '/roles/manager', { permissions: [] }, 'day.manage'],
      ['DELETE', '/roles/auditor', undefined, 'ledger.read'],
      ['POST', '/employees', { ...newcomer, role: 'manager' }, 'day.manage'],
      ['POST', '/employees', { ...newcomer, limits: {} }, 'withdrawals over $1,000.00'],
      ['PATCH', junior, { limits: { maxWithdrawal: '1000.01' } }, 'withdrawals over $1,000.00'],
      ['PATCH', senior, { role: 'teller' }, 'day.manage'],
      ['POST', `${senior}/reset`, undefined, 'day.manage'],
      ['POST', '/api-clients', { name: 'Mine', role: 'manager' }, 'day.manage'],
      ['POST', '/api-clients', { name: 'Mine', role: 'channel' }, 'employee_accounts.access'],
      ['POST', '/api-clients', { name: 'Mine', role: 'teller' }, 'withdrawals over $1,000.00'],
    ]) {
      const { code, detail } = await officer.refusal(method, path, body);
      expect([path, code, detail]).toEqual([path, 'forbidden', expect.stringContaining(lacking)]);
    }
    expect([await cu.all('/employees'), await cu.get('/roles')]).toEqual(before);
  });

  test('cannot change their own record', async () => {
    const own = `/employees/${officer.tellerNumber}`;

    for (const [method, path, body] of [
      ['PATCH', own, { restrictedMembers: [] }],
      ['POST', `${own}/unlock`],
      ['POST', `${own}/reset`],
    ]) {
      expect((await officer.refusal(method, path, body)).detail).toMatch(/their own record/);
    }
  });

  test('may change one limit of a junior, and unlock anybody', async () => {
    const changed = await officer.expectOk('PATCH', junior, { limits: { maxLoanIssue: '0' } });

    expect(changed.limits).toEqual({ ...limits, maxLoanIssue: '0.00', ledgerAccounts: null });
    expect(await officer.post(`${senior}/unlock`)).toMatchObject({ role: 'manager' });
  });
});

describe("an employee's own and family memberships", () => {
  const ONE = { amount: '1.00' };
  let manager, own, hidden, other;
  beforeAll(async () => {
    [own, hidden, other] = await Promise.all(times(3, () => cu.openMember()));
    await cu.deposit(other.primaryShare, '10.00');
    const restrictedMembers = [
      { memberNumber: own.memberNumber },
      { memberNumber: hidden.memberNumber, access: 'none' },
    ];
    manager = await hire(cu, { role: 'manager', restrictedMembers });
  });

  test('can be looked at and not changed, wherever a request names them', async () => {
    for (const [path, body] of [
      [`/accounts/${own.primaryShare}/deposits`, ONE],
      [`/members/${own.memberNumber}/accounts`, { product: 'checking' }],
      ['/transfers', { from: other.primaryShare, to: own.primaryShare, ...ONE }],
    ]) {
      expect(await manager.refusal('POST', path, body)).toMatchObject({
        code: 'member_restricted',
        detail: `You may only look at member ${own.memberNumber}. Ask a colleague.`,
      });
    }
    expect((await manager.balances(own.primaryShare)).balance).toBe('0.00');
    expect((await manager.deposit(other.primaryShare, '1.00')).balance).toBe('11.00');
  });

  test('or can be hidden: by number, by id and in lists', async () => {
    const card = await issueCard(cu, await cu.openAccount(hidden));

    for (const path of [
      `/members/${hidden.memberNumber}`,
      `/accounts/${hidden.primaryShare}`,
      `/cards/${card.id}`,
      `/audit?member=${hidden.memberNumber}`,
    ]) {
      expect([path, (await manager.refusal('GET', path)).code]).toEqual([
        path,
        'member_restricted',
      ]);
    }
    const listed = (await manager.all('/members')).map(({ memberNumber }) => memberNumber);
    expect(listed.sort()).toEqual([own.memberNumber, other.memberNumber].sort());
  });

  test('cannot be reached by way of a card or a party', async () => {
    const card = await issueCard(cu, await cu.openAccount(own));
    const again = { partyId: own.partyId, acknowledgeDuplicate: true };
    const second = await cu.post('/members', again);
    const joint = { role: 'joint', partyId: own.partyId };

    for (const [method, path, body] of [
      ['POST', '/authorizations', { cardNumber: card.number, kind: 'refund', ...ONE }],
      ['POST', `/accounts/${other.primaryShare}/names`, joint],
      ['POST', '/members', again],
      ['POST', '/members', { ...newPerson(), names: [joint] }],
      ['PATCH', `/members/${second.memberNumber}`, { email: 'synthetic@example.com' }],
    ]) {
      const { code } = await manager.refusal(method, path, body);
      expect([path, code]).toEqual([path, 'member_restricted']);
    }
    expect(await cu.all('/audit?record=card&recordId=' + card.id)).toContainEqual(
      expect.objectContaining({ memberNumber: own.memberNumber, field: 'last4' }),
    );
  });
});
