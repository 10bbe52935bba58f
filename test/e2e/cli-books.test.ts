import { execFile } from 'node:child_process';
import { behindItsBack } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { ESTES } from '../support/instance.js';

/** Runs `estes` as an operator would, with that credit union's connection. */
function estes({ connection: { url, token } }, ...words) {
  const env = { ...process.env, ESTES_URL: url, ESTES_TOKEN: token };
  return new Promise((resolve) => {
    execFile(process.execPath, [ESTES, ...words], { env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

describe('estes prove', () => {
  test('prints the control accounts and what is not yet booked', async () => {
    const cu = await openCreditUnion();
    const account = await cu.openAccount({ balance: '1234.50' });
    await cu.setMode('after_hours');
    await cu.withdraw(account, '20.00');

    const { code, stdout } = await estes(await cu.as('auditor'), 'prove', cu.id);

    expect(code).toBe(0);
    expect(stdout).toContain(
      [
        'Control account                    Ledger    Members  Difference',
        '901000 Regular shares               $0.00      $0.00       $0.00',
        '902000 Share drafts             $1,234.50  $1,234.50       $0.00',
      ].join('\n'),
    );
    expect(stdout).toMatch(/^unbooked_entries .* -\$20\.00\.$/m);
    expect(stdout).toMatch(/The books prove\.\n$/);
  });

  test('names a difference and exits 1, in words or in JSON', async () => {
    const cu = await openCreditUnion();
    const account = await cu.openAccount({ balance: '10.00' });
    const { id } = await cu.get(`/accounts/${account}`);
    await behindItsBack(cu.connection, 'update deposits.accounts set booked = 1 where id = $1', [
      id,
    ]);

    const words = await estes(cu, 'prove', cu.id);
    const json = await estes(cu, 'prove', cu.id, '--json');

    expect([words.code, json.code]).toEqual([1, 1]);
    expect(words.stdout).toContain(`Account ${account} has a booked balance of $0.01`);
    expect(words.stdout).toMatch(/The books do not prove\.\n$/);
    expect(JSON.parse(json.stdout)).toEqual(await cu.get('/ledger/proof'));
  });

  test('says in one line why it cannot', async () => {
    const cu = await openCreditUnion();

    expect(await estes(await cu.as('teller'), 'prove', cu.id)).toEqual({
      code: 1,
      stdout: '',
      stderr: 'estes: The teller role lacks the permission ledger.read.\n',
    });
  });
});

describe('estes close', () => {
  test('closes the current business date, and prints its steps', async () => {
    const cu = await openCreditUnion();

    const { code, stdout, stderr } = await estes(await cu.as('manager'), 'close', cu.id);

    expect(code).toBe(0);
    expect(stderr).toContain(`Closing ${cu.id} through ${BUSINESS_DATE}\n`);
    expect(stdout).toMatch(/^Date +Step +Result\n2027-03-05 +cutover /);
    expect(stdout).toMatch(/The business date is 2027-03-08, and the mode is online\.\n$/);
  });

  test('closes through a date, and a repeat closes nothing more', async () => {
    const cu = await openCreditUnion();
    const close = () => estes(cu, 'close', cu.id, '--through', '2027-03-08', '--json');

    for (const { stdout } of [await close(), await close()]) {
      expect(JSON.parse(stdout)).toMatchObject({
        date: '2027-03-09',
        closed: [BUSINESS_DATE, '2027-03-08'],
      });
    }
  });

  test('refuses a date that is not one', async () => {
    const cu = await openCreditUnion();

    const { code, stderr } = await estes(cu, 'close', cu.id, '--through', '2027-02-30');

    expect(code).toBe(1);
    expect(stderr).toContain('through: must be a real date written YYYY-MM-DD');
    expect((await cu.get('/business-day')).date).toBe(BUSINESS_DATE);
  });
});
