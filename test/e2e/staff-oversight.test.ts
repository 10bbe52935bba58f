import { openCreditUnion } from '../support/credit-union.ts';
import { hire } from '../support/staff.ts';

/** Its date differs from that of UTC for fourteen hours of each day. */
const timeZone = 'Pacific/Kiritimati';

let cu, manager;
beforeAll(async () => {
  cu = await openCreditUnion({ timeZone });
  manager = await hire(cu, { role: 'manager', name: 'Test Manager' });
  await cu.post('/employees', { name: 'Test Teller', role: 'teller' });
  await cu.post('/employees', { name: 'Test Auditor', role: 'auditor' });
});

const briefly = (trail) =>
  trail.map(({ field, oldValue, newValue }) => [field, oldValue, newValue]);

describe('the audit trail', () => {
  test('has each field that changed, with who, why and a note in any script', async () => {
    const note = '50% more, señal 承認';
    const headers = {
      'estes-reason': 'Yearly review in Cañon',
      'estes-note': Buffer.from(note).toString('latin1'),
    };
    const changes = { name: 'Test Teller', limits: { maxWithdrawal: '750' } };

    await manager.expectOk('PATCH', '/employees/002', changes, { headers });

    expect(await cu.all('/audit?tellerNumber=001&recordId=002')).toEqual([
      {
        ...{ id: expect.any(String), at: expect.any(String), record: 'employee', recordId: '002' },
        ...{ field: 'limits.maxWithdrawal', oldValue: null, newValue: '750.00' },
        actor: `employee:${(await cu.get('/employees/001')).id}`,
        ...{ tellerNumber: '001', approver: null, reason: 'Yearly review in Cañon', note },
        ...{ memberNumber: null, accountNumber: null },
      },
    ]);
  });

  test('has each permission that came or went, branches and API clients', async () => {
    await cu.post('/roles', { code: 'clerk', name: 'Clerk', permissions: ['day.read'] });
    await cu.expectOk('PATCH', '/roles/clerk', { permissions: ['files.read'] });
    await cu.expectOk('PATCH', '/branches/1', { name: 'Head office' });
    const { id } = await cu.post('/api-clients', { name: 'Kiosk', role: 'channel' });
    await cu.expectOk('DELETE', `/api-clients/${id}`);
    await cu.expectOk('DELETE', `/api-clients/${id}`);

    expect(briefly((await cu.get('/audit?limit=6')).items)).toEqual([
      ['revoked', 'false', 'true'],
      ['role', null, 'channel'],
      ['name', null, 'Kiosk'],
      ['name', 'Main office', 'Head office'],
      ['permissions.files.read', null, 'true'],
      ['permissions.day.read', 'true', null],
    ]);
  });

  test("goes by the credit union's own calendar day", async () => {
    const [{ at, id }] = await cu.all('/audit?record=branch');
    const day = (offset) =>
      new Date(Date.parse(at) + offset * 86_400_000).toLocaleDateString('sv', { timeZone });
    const found = async (dates) =>
      (await cu.all(`/audit?record=branch&${dates}`)).map((it) => it.id);

    expect(await found(`from=${day(0)}&through=${day(0)}`)).toEqual([id]);
    expect(await found(`from=${day(1)}`)).toEqual([]);
    expect(await found(`through=${day(-1)}`)).toEqual([]);
  });

  test('takes no reason that is too long, and then nothing changes', async () => {
    const headers = { 'estes-reason': 'x'.repeat(81) };

    const { detail } = await cu.refusal('PATCH', '/branches/1', { name: 'Other' }, { headers });

    expect(detail).toBe('Estes-Reason: must be at most 80 characters.');
    expect(await cu.all('/audit?record=branch')).toHaveLength(1);
  });
});

describe('the security report', () => {
  const AREAS = ['update', 'administration', 'operations', 'security', 'supervisor'];

  test('sums up every employee', async () => {
    const { employees } = await cu.get('/security-report');

    expect(employees.map((it) => [it.name, it.status, AREAS.filter((area) => it[area])])).toEqual([
      ['Test Manager', 'active', AREAS],
      ['Test Teller', 'enrolling', ['update']],
      ['Test Auditor', 'enrolling', []],
    ]);
    expect(employees[0]).not.toHaveProperty('detail');
  });

  test('details the chosen ones, and gives the terminated no rights', async () => {
    await cu.expectOk('PATCH', '/employees/003', { terminated: true });

    const { employees } = await cu.get('/security-report?form=detail&tellerNumbers=003,002');

    expect(employees).toMatchObject([
      {
        tellerNumber: '002',
        detail: {
          permissions: expect.arrayContaining(['transactions.post']),
          denied: expect.arrayContaining(['staff.manage']),
          limits: { maxWithdrawal: '750.00', maxLoanIssue: null },
        },
      },
      { tellerNumber: '003', status: 'terminated', detail: { permissions: [] } },
    ]);
    expect((await cu.refusal('GET', '/security-report?tellerNumbers=001,004')).detail).toBe(
      'No employee has the teller number 004.',
    );
  });
});
