import { workbook } from '../../infra/src/tabular/tables.fixture.ts';
import { behindItsBack, shared } from '../support/api.ts';
import { newCardNumber } from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { csv, faultsIn, importFile, refusedImport } from '../support/imports.ts';

const MEMBERS = csv(
  'Synthetic Credit Union;Members at conversion',
  '',
  'Member #;Account No.;LAST NAME;First Name;Organization;SSN;DOB;Address;City;State;Zip;Share Balance;Join Date;Last Activity;Officer',
  '000123;123-S1;Núñez;Test;;1230001;2/29/1980;1 Sample Street;Boston;ma;2134;$1,234.50;6/1/2001;1/5/2020;',
  '4658-1;;Sample;Other;;900-00-0002;1975-07-04;PO Box 2;Estes Park;CO;80517;(12.00);;;',
  'A77;;;;Synthetic Widgets, Inc.;00-7654321;;3 Sample Street;Estes Park;CO;80517;0;;;Nobody',
);

let cu, card;
beforeAll(async () => {
  cu = await openCreditUnion();
  card = newCardNumber(cu.cardPrefix);
});
afterEach(async () => expect(await cu.get('/ledger/proof')).toMatchObject({ differences: [] }));

const listed = async (path) => (await cu.get(path)).items;

async function ledger() {
  const { accounts } = await cu.get('/ledger/trial-balance');
  const used = accounts.filter(({ closing }) => closing !== '0.00');
  return Object.fromEntries(used.map(({ number, closing }) => [number, closing]));
}

/** These are the steps of one conversion, in order. */
describe('a credit union converts', () => {
  test('after a dry run that changes nothing', async () => {
    const report = await importFile(cu, 'members', MEMBERS, { dryRun: true });

    expect(report).toMatchObject({ status: 'checked', rows: 3, imported: 0, total: '1222.50' });
    expect(report.warnings).toMatchObject([
      { line: 3, field: 'Officer' },
      { line: 5, field: 'address', message: expect.stringMatching(/post office box/) },
    ]);
    expect([await cu.all('/members'), await ledger()]).toEqual([[], {}]);
  });

  test('its members, against the conversion account', async () => {
    const totals = { expectedRows: 3, expectedTotal: '1222.50' };

    expect(await importFile(cu, 'members', MEMBERS, totals)).toMatchObject({
      ...{ status: 'loaded', imported: 3, total: '1222.50' },
    });
    expect(await cu.get('/members/1001-7')).toMatchObject({
      ...{ lastName: 'Núñez', birthDate: '1980-02-29', joinedOn: '2001-06-01' },
      address: { state: 'MA', postalCode: '02134' },
    });
    expect(await cu.get('/accounts/1001-7-00')).toMatchObject({
      ...{ balance: '1234.50', openedOn: '2001-06-01', lastMemberActivityOn: '2020-01-05' },
    });
    expect(await cu.history('4658-1-00')).toMatchObject([
      { amount: '-12.00', businessDate: BUSINESS_DATE, description: 'Balance brought forward' },
    ]);
    expect(await ledger()).toEqual({ 879000: '1222.50', 901000: '-1222.50' });
  });

  test('whom staff find by their old numbers, names and tax ids', async () => {
    const teller = await cu.as('teller');

    for (const search of ['123', 'nunez', '001-23-0001']) {
      expect(await teller.all(`/members?search=${search}`)).toMatchObject([
        { memberNumber: '1001-7' },
      ]);
    }
    expect(await teller.all('/former-numbers?formerNumber=a77')).toMatchObject([
      { memberNumber: '1002-5', accountNumber: null },
    ]);
    expect(await teller.all('/former-numbers?member=1001-7')).toMatchObject([
      { formerNumber: '123' },
      { formerNumber: '123-S1', accountNumber: '1001-7-00' },
    ]);
    expect((await cu.openMember()).memberNumber).toBe('1003-3');
  });

  test('its accounts, from a workbook', async () => {
    const file = workbook({
      Shares: [
        ['member number', 'account number', 'product', 'balance', 'open date', 'suffix'],
        [123, '123-D1', 'Checking', { dollars: 500.1 }, { date: 43_831 }, null],
        ['A77', 'A77-S1', 'Primary Share', 25, null, null],
        [123, '123-D2', 'checking', 0, null, 74],
        ['1001-7', '123-I1', 'Roth IRA', 3000, null, null],
      ],
    });

    expect(await importFile(cu, 'accounts', file)).toMatchObject({ imported: 4, total: '3525.10' });
    expect(await listed('/members/1001-7/accounts')).toMatchObject([
      { accountNumber: '1001-7-00' },
      { accountNumber: '1001-7-70', balance: '500.10', openedOn: '2020-01-01' },
      { accountNumber: '1001-7-74', balance: '0.00' },
      { accountNumber: '1001-7-80', balance: '3000.00', plan: 'roth_ira' },
    ]);
    expect(await cu.balances('1002-5-00')).toMatchObject({ balance: '25.00' });
  });

  test('its certificates', async () => {
    const file = csv(
      'member number,account number,product,balance,certificate number,rate,issue date,maturity date,accrued interest',
      '123,123-C1,certificate,"10,000.00",C-1,3.65%,9/8/2026,9/8/2027,25.00',
    );

    expect(await importFile(cu, 'certificates', file)).toMatchObject({ total: '10000.00' });
    expect(await cu.get('/accounts/1001-7-81')).toMatchObject({
      ...{ balance: '10000.00', openedOn: '2026-09-08' },
      certificate: { rate: '3.65', maturesOn: '2027-09-08', nextInterestOn: '2027-03-08' },
    });
  });

  test('its other names, each party once', async () => {
    const file = csv(
      'account,role,first name,last name,tax id,percent',
      '123-D1,Joint,OTHER,SAMPLE,900000002,',
      '123-S1,beneficiary,Young,Heir,900000003,60%',
      '123-I1,beneficiary,Young,Heir,900000003,100',
    );

    expect(await importFile(cu, 'names', file)).toMatchObject({
      imported: 3,
      warnings: [{ line: 2 }],
    });
    const { ownership, names } = await cu.get('/accounts/1001-7-70/ownership');
    const [{ party: member }] = await listed('/members/4658-1/names');
    expect([ownership, names[1].party.id]).toEqual(['joint_owner', member.id]);
    const heirs = (await listed('/members/1001-7/names')).filter(({ percent }) => percent);
    expect(heirs.map(({ party }) => party.id)).toEqual([heirs[0].party.id, heirs[0].party.id]);
  });

  test('its cards and its holds', async () => {
    const holds = csv('account number,amount,kind,release date', '123-D1,$400.00,check,3/9/2027');
    await importFile(cu, 'cards', csv('account,card number,expiry', `123-D1,${card},12/2039`));
    await importFile(cu, 'holds', holds);
    const spend = (amount) => cu.post('/authorizations', { cardNumber: card, amount });

    expect(await listed('/accounts/1001-7-70/holds')).toMatchObject([
      { kind: 'check', amount: '400.00', expiresAt: '2027-03-09T07:00:00.000Z' },
    ]);
    expect(await spend('100.11')).toMatchObject({ responseCode: '51' });
    expect(await spend('0.10')).toMatchObject({ approved: true });
  });

  test('its stop payments, without a fee', async () => {
    await cu.expectOk('PATCH', '/share-settings', { stops: { fee: '20.00' } });
    const file = csv('account,type,check number,date placed', '123-D1,draft,1042,1/15/2027');

    await importFile(cu, 'stops', file);

    expect(await listed('/accounts/1001-7-70/stops')).toMatchObject([
      { firstNumber: 1042, lastNumber: 1042, placedOn: '2027-01-15', expiresOn: '2027-07-15' },
    ]);
    expect(await cu.balances('1001-7-70')).toMatchObject({ balance: '500.00' });
  });

  test('its accruals and its tax figures', async () => {
    const figures = csv(
      'account,year,figure,amount',
      '123-I1,2027,Dividends,14.20',
      '123-I1,2027,Contributions - regular,500',
    );
    await importFile(cu, 'accruals', csv('account,accrued', '123-I1,1.37'));
    await importFile(cu, 'tax_figures', figures);

    expect(await cu.get('/accounts/1001-7-80/tax-totals?year=2027')).toMatchObject({
      ...{ dividends: '14.20', accruedDividends: '1.37', contributions: { regular: '500.00' } },
    });
    expect(await faultsIn(cu, 'accruals', csv('account,accrued', '123-I1,1', '123-C1,1'))).toEqual([
      '2 accrued dividends: has been given already for this account',
      '3 account number: is a certificate, whose accrued interest is imported with it',
    ]);
  });

  const trialBalance = (cash, shares, ...more) =>
    csv(
      'GL Account,Title,Debit,Credit',
      `731000,Bank,"${cash}",`,
      '739000,Vault,2000.00,',
      `901000,Shares,,"${shares}"`,
      ...['902000,Drafts,,500.10', '906000,IRAs,,3000', '908000,Certificates,,10000'],
      ...more,
    );

  test("but not a trial balance that differs from the members' balances", async () => {
    const file = trialBalance('$13,747.60', '$1,250.00', '940000,Earnings,,997.50');

    expect(await faultsIn(cu, 'trial_balance', file)).toEqual([
      "4 credit: gives 901000 Regular shares $1,250.00, but the members' balances imported under it come to $1,247.50, a difference of $2.50",
    ]);
    expect(await faultsIn(cu, 'trial_balance', trialBalance('1', '1247.50', '999999,,0,'))).toEqual(
      [
        '8 ledger account: is not in the chart',
        '8 debit: comes to $2,001.00 and credit to $14,747.60, a difference of -$12,746.60',
      ],
    );
  });

  test('and its trial balance, which clears the conversion account and can be corrected', async () => {
    await importFile(cu, 'trial_balance', trialBalance('13747.60', '1247.50', '931000,,,1000'));
    await importFile(cu, 'trial_balance', trialBalance('13847.60', '1247.50', '940000,,,1100'));

    expect(await ledger()).toEqual({
      ...{ 731000: '13847.60', 739000: '2000.00', 940000: '-1100.00' },
      ...{ 901000: '-1247.50', 906000: '-3000.00', 908000: '-10000.00' },
      // The purchase of 0.10.
      ...{ 801300: '-0.10', 902000: '-500.00' },
    });
  });

  test('and cannot load the same rows again, however they are saved', async () => {
    const again = workbook({
      Cards: [
        ['Expiration', 'PAN', 'Account'],
        ['12/39', card, '0123-d1'],
      ],
    });

    expect(await refusedImport(cu, 'members', MEMBERS)).toMatchObject({ code: 'duplicate_file' });
    expect(await refusedImport(cu, 'cards', again)).toMatchObject({ code: 'duplicate_file' });
    expect((await cu.all('/imports')).slice(0, 3)).toMatchObject([
      { kind: 'cards', status: 'refused', imported: 0 },
      { kind: 'members', status: 'refused' },
      { kind: 'trial_balance', status: 'loaded', imported: 7, total: '15847.60' },
    ]);
  });

  test('and pays a certificate what it earned before and since', async () => {
    await cu.close('2027-03-08');

    // 25.00 brought forward, and three days of 3.65% on 10,000.00.
    expect(await cu.balances('1001-7-81')).toMatchObject({ balance: '10028.00' });
  });

  test('and nothing is left of its files, and no tax id or card number is legible', async () => {
    const ask = (text) => behindItsBack(shared(), text, [cu.id]);
    const tables = await behindItsBack(
      shared(),
      `select table_schema || '.' || table_name as name
      from information_schema.columns where column_name = 'credit_union_id'`,
    );
    const inEach = (names, condition) =>
      names
        .map(
          (name) => `select '${name}' from ${name} t where credit_union_id = $1 and ${condition}`,
        )
        .join(' union ');
    const names = tables.map(({ name }) => name);

    expect(await ask(inEach(names, `t::text ~ '\\m(001230001|900000003|${card})\\M'`))).toEqual([]);
    expect(await ask(inEach(names, `t::text ~ '\\mHeir\\M'`))).not.toEqual([]);
    expect(await ask(inEach(['clearing.import_rows', 'clearing.copies'], 'true'))).toEqual([]);
  });
});
