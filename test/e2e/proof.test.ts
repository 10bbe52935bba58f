import { randomUUID } from 'node:crypto';
import { behindItsBack, times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

/** Two checking accounts, with 100.00 and 50.00, in books that prove. */
async function openBooks() {
  const cu = await openCreditUnion();
  const first = await cu.openAccount({ balance: '100.00' });
  const second = await cu.openAccount({ balance: '50.00' });
  const prove = () => cu.get('/ledger/proof');
  const { balanced, position: head } = await prove();
  expect(balanced).toBe(true);
  return {
    ...{ cu, first, second, prove, head },
    idOf: async (account) => (await cu.get(`/accounts/${account}`)).id,
    /** Statements run as one transaction. `MINE` stands for this credit union's rows. */
    tamper: (text) =>
      behindItsBack(cu.connection, text.replaceAll('MINE', `credit_union_id = '${cu.id}'`)),
    /** Both legs are in one control account, so no balance of the ledger shows it. */
    transfer: (amount = '12.34') => cu.post('/transfers', { from: first, to: second, amount }),
  };
}

const kindsOf = ({ differences }) => differences.map(({ kind }) => kind);
const ofKind = ({ differences }, kind) => differences.filter((each) => each.kind === kind);

/** Takes the ledger back to before its first event, as a restore would. */
const FORGET_JOURNAL = `
  delete from ledger.inbox where MINE and source = 'deposits';
  delete from ledger.journal where MINE;
  delete from ledger.daily_totals where MINE;
  delete from ledger.sources where MINE;`;

test('the books prove at every moment, under load and through a close', async () => {
  const { cu, first, second, prove } = await openBooks();
  let confirmed = 0;
  let busy = true;
  const tellers = times(12, async (at) => {
    for (; busy; confirmed++) await cu.deposit(at % 2 ? first : second, '1.00');
  });

  const proofs = [];
  try {
    for (let round = 0; round < 12; round++) {
      const closing = round % 4 === 1 && cu.close((await cu.get('/business-day')).date);
      const atLeast = confirmed;
      proofs.push({ atLeast, ...(await prove()) });
      await closing;
    }
  } finally {
    busy = false;
    await Promise.all(tellers);
  }

  for (const { differences, entries, reconcilingItems, atLeast } of proofs) {
    expect(differences).toEqual([]);
    expect(entries + (reconcilingItems[0]?.entries ?? 0)).toBeGreaterThanOrEqual(2 + atLeast);
  }
  const total = `${150 + confirmed}.00`;
  const { controls } = await prove();
  const inUse = controls.filter(({ ledger, members }) => ledger !== '0.00' || members !== '0.00');
  expect(controls.map(({ ledgerAccount }) => ledgerAccount)).toContain('901000');
  expect(inUse).toMatchObject([{ ledgerAccount: '902000', ledger: total, members: total }]);
});

test('entries taken after hours are a reconciling item', async () => {
  const { cu, first, prove, transfer } = await openBooks();
  await cu.setMode('after_hours');
  await cu.withdraw(first, '20.00');
  await transfer();

  expect(await prove()).toMatchObject({
    balanced: true,
    entries: 2,
    reconcilingItems: [{ kind: 'unbooked_entries', entries: 2, amount: '-20.00' }],
  });
  await cu.setMode('online');
  expect(await prove()).toMatchObject({ balanced: true, entries: 4, reconcilingItems: [] });
});

test('a ledger that lost its journal rebuilds it from the events', async () => {
  const { prove, tamper } = await openBooks();

  await tamper(FORGET_JOURNAL);

  expect(await prove()).toMatchObject({ balanced: true, entries: 2 });
});

describe('an altered balance is named', () => {
  test('with its control account', async () => {
    const { first, prove, tamper, idOf } = await openBooks();
    await tamper(`update deposits.accounts set booked = 10001 where id = '${await idOf(first)}'`);

    expect(await prove()).toMatchObject({
      balanced: false,
      differences: [
        {
          ...{ kind: 'account_balance', accountNumber: first, figure: 'balance' },
          ...{ stated: '100.01', computed: '100.00' },
          detail: `Account ${first} has a booked balance of $100.01, but its postings come to $100.00.`,
        },
        { kind: 'control_account', ledgerAccount: '902000', ledger: '150.00', members: '150.01' },
      ],
    });
  });

  test('when another alteration cancels it out', async () => {
    const { first, second, prove, tamper } = await openBooks();
    await tamper('update deposits.accounts set booked = 7500 where MINE and booked > 0');

    expect((await prove()).differences).toMatchObject([
      { accountNumber: first, stated: '75.00', computed: '100.00' },
      { accountNumber: second, stated: '75.00', computed: '50.00' },
    ]);
  });

  test('when the postings were altered to agree', async () => {
    const { first, second, prove, tamper } = await openBooks();
    await tamper(`
      update deposits.accounts set booked = 7500 where MINE and booked > 0;
      update deposits.postings set amount = 7500, balance = 7500 where MINE`);

    expect((await prove()).differences).toMatchObject([
      { accountNumber: first, figure: 'postings', stated: '75.00', computed: '100.00' },
      { accountNumber: second, figure: 'postings', stated: '75.00', computed: '50.00' },
    ]);
  });

  test('when it is the pending part', async () => {
    const { first, prove, tamper, idOf } = await openBooks();
    await tamper(`update deposits.accounts set pending = 500 where id = '${await idOf(first)}'`);

    expect((await prove()).differences).toMatchObject([
      { accountNumber: first, figure: 'pending', stated: '5.00', computed: '0.00' },
    ]);
  });
});

describe('a dropped event is named, though it nets to zero in its control account', () => {
  async function expectNamed(prove, { id }, position) {
    const proof = await prove();
    expect(proof.balanced).toBe(false);
    expect(kindsOf(proof)).not.toContain('control_account');
    expect(ofKind(proof, 'dropped_event')).toMatchObject([
      { source: 'deposits', position, entryId: id, amount: '12.34', businessDate: BUSINESS_DATE },
    ]);
    expect(ofKind(proof, 'entry_count')).toMatchObject([{ booked: 3, journaled: 2 }]);
    return proof;
  }

  test('when it was deleted from the outbox before delivery', async () => {
    const { prove, tamper, transfer, head } = await openBooks();
    const receipt = await transfer();
    await prove();
    await tamper(`${FORGET_JOURNAL}
      delete from deposits.outbox where MINE and position = ${head + 1}`);

    const proof = await expectNamed(prove, receipt, head + 1);

    expect(proof.differences).toContainEqual(
      expect.objectContaining({ kind: 'parked_event', service: 'ledger', position: head + 1 }),
    );
  });

  test('when the inbox skipped it', async () => {
    const { prove, tamper, transfer, head } = await openBooks();
    await tamper(
      `update ledger.inbox set position = ${head + 1} where MINE and source = 'deposits'`,
    );

    await expectNamed(prove, await transfer(), head + 1);
  });

  test('when it was deleted from the journal', async () => {
    const { prove, tamper, transfer, head } = await openBooks();
    const receipt = await transfer();
    await prove();
    await tamper(`delete from ledger.journal where MINE and id = '${receipt.id}'`);

    expect(kindsOf(await expectNamed(prove, receipt, head + 1))).toContain('daily_total');
  });
});

test('a journal entry that was altered, and one that took the place of another', async () => {
  const { prove, tamper, transfer } = await openBooks();
  const [altered, replaced, forged] = [await transfer(), await transfer('1.00'), randomUUID()];
  await prove();
  await tamper(`
    update ledger.journal set leg_amounts = '{999,-999}' where MINE and id = '${altered.id}';
    update ledger.journal set id = '${forged}' where MINE and id = '${replaced.id}'`);

  expect((await prove()).differences).toMatchObject([
    { kind: 'dropped_event', entryId: replaced.id, amount: '1.00' },
    { kind: 'altered_entry', entryId: altered.id, amount: '12.34' },
    { kind: 'unknown_entry', entryId: forged, amount: '1.00' },
    { kind: 'daily_total', ledgerAccount: '902000', computed: { debits: '10.99' } },
  ]);
});

test('a total that is not the sum of the journal', async () => {
  const { prove, tamper } = await openBooks();
  await tamper(`update ledger.daily_totals set debits = 1 where MINE and account = '731000'`);

  expect((await prove()).differences).toMatchObject([
    {
      ...{ kind: 'daily_total', ledgerAccount: '731000', businessDate: BUSINESS_DATE },
      stated: { debits: '0.01', credits: '0.00' },
      computed: { debits: '150.00', credits: '0.00' },
    },
  ]);
});

test('a journal that is ahead of its source', async () => {
  const { prove, tamper, head } = await openBooks();
  await tamper(`update ledger.journal set position = 500 where MINE and leg_amounts[1] = 5000`);

  expect(ofKind(await prove(), 'ledger_ahead')).toMatchObject([{ position: 500, head }]);
});

test('an entry outside the chart is parked, and fails the proof until it is applied', async () => {
  const { cu, first, prove, tamper, head } = await openBooks();
  const renumber = (from, to) =>
    tamper(`update ledger.accounts set number = '${to}' where MINE and number = '${from}'`);
  await renumber('131000', '131999');
  await cu.post(`/accounts/${first}/withdrawals`, { amount: '2.00', offset: 'fee_income' });
  await cu.deposit(first, '7.00');

  const proof = await prove();

  expect(proof).toMatchObject({ balanced: false, entries: 3 });
  expect(ofKind(proof, 'parked_event')).toMatchObject([
    { position: head + 1, reason: 'Ledger account 131000 is not in the chart.' },
  ]);
  await renumber('131999', '131000');
  expect(await cu.post('/parked-events/retry')).toEqual({ applied: 1, stillParked: 0 });
  expect(await prove()).toMatchObject({ balanced: true, entries: 4 });
});

test('an event parked in any other service fails the proof', async () => {
  const { cu, prove, tamper } = await openBooks();
  await tamper(`
    insert into scheduling.parked (credit_union_id, consumer, source, position, type, reason)
    values ('${cu.id}', 'set_up', 'bureau', 1, 'bureau.credit_union_created', 'It failed.')`);

  expect(await prove()).toMatchObject({
    balanced: false,
    differences: [{ kind: 'parked_event', service: 'scheduling', source: 'bureau', position: 1 }],
  });
});

test('a flood of one kind of difference is cut short, and hides no other kind', async () => {
  const { cu, first, prove, tamper } = await openBooks();
  const lost = new Set();
  for (let wave = 0; wave < 15; wave++) {
    const receipts = await Promise.all(times(100, () => cu.deposit(first, '0.01')));
    for (const { id } of receipts) lost.add(id);
  }
  await prove();
  await tamper('delete from ledger.journal where MINE and leg_amounts[1] = 1');

  const proof = await prove();

  const named = ofKind(proof, 'dropped_event').map(({ entryId }) => entryId);
  expect(new Set(named.filter((id) => lost.has(id))).size).toBe(100);
  expect(kindsOf(proof).slice(100)).toEqual([
    'control_account',
    'daily_total',
    'daily_total',
    'entry_count',
  ]);
});
