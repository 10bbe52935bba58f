/** Keeps each membership's copies of its loans, and of the transfers that its shares owe. */
import { deposits, loans, type EventData, type MemberNumber } from '@estes/contracts';
import { onMany, rowsOf, sql, type Consumer, type Transaction } from '@estes/infra';
import { lockMemberships } from '../balances/membership-store.ts';
import { readDay } from '../day/day-store.ts';
import { isSettled, LENDING, type Lending, type Loan } from './loan.ts';
import { recalled } from './purging.ts';

type Change = EventData<typeof loans.loanChanged>;
type Copies = Map<MemberNumber, Lending>;

async function revising(
  tx: Transaction,
  wanted: readonly MemberNumber[],
  revise: (copies: Copies) => void,
): Promise<void> {
  const members = [...new Set(wanted)];
  const [, stored] = await Promise.all([
    lockMemberships(tx, members),
    tx.query<{ member: number; lending: object }>(sql`
      select member, lending from memberships where member = any (${members})`),
  ]);
  const copies = new Map(stored.map(({ member, lending }) => [member, LENDING.read(lending)]));
  revise(copies);
  const rows = [...copies].map(([member, each]) => ({ member, lending: LENDING.write(each) }));
  const written = await tx.query<{ member: number; version: number }>(sql`
    update memberships m set lending = now.lending, version = m.version + 1
    from ${rowsOf('memberships', rows)} now
    where m.member = now.member and m.member = any (${members})
    returning m.member, m.version::float8`);
  tx.emit(deposits.balancesChanged, {
    members: written.map(({ member }) => member),
    versions: written.map(({ version }) => version),
  });
}

function change(copies: Copies, member: number, how: (before: Lending) => Partial<Lending>): void {
  const before = copies.get(member);
  if (!before) throw new Error(`There is no member ${member}.`);
  copies.set(member, { ...before, ...how(before) });
}

function informed(loan: Loan, facts: loans.Facts): Loan {
  const merged = { ...loan, ...facts };
  return isSettled(merged) ? { ...merged, closedOut: false } : merged;
}

function follow(copies: Copies, { facts, transfer, formerDonor, becomes }: Change): void {
  const { id: loanId, member } = facts;
  change(copies, member, (before) => recalled(before, { facts, becomes }));
  change(copies, member, ({ loans: all }) => ({
    loans: all
      .map((each) => (each.id === loanId ? informed(each, facts) : each))
      .filter(({ status }) => status !== 'purged'),
  }));
  for (const donor of new Set([formerDonor, transfer?.member])) {
    if (typeof donor !== 'number') continue;
    change(copies, donor, ({ transfers }) => {
      const others = transfers.filter((each) => each.loanId !== loanId);
      if (donor !== transfer?.member) return { transfers: others };
      const { postedOn } = transfers.find((each) => each.loanId === loanId) ?? {};
      const { suffix, amount } = transfer;
      return { transfers: [...others, { loanId, suffix, amount, postedOn }] };
    });
  }
}

export const followLoans: Consumer<unknown> = {
  name: 'loans',
  reactions: [
    onMany(loans.loanChanged, async (tx, events) => {
      const changes = events.map(({ data }) => data);
      const members = changes.flatMap(({ facts: { member }, transfer, formerDonor }) => {
        return [member, transfer?.member ?? member, formerDonor ?? member];
      });
      const { postingDate: on } = await readDay(tx);
      await revising(tx, members, (copies) => changes.forEach((each) => follow(copies, each)));
      for (const { facts, becomes: status } of changes) {
        if (!status) continue;
        const { id, member, suffix, product } = facts;
        const account = { id, accountNumber: { member, suffix }, product, primary: false };
        tx.emit(deposits.accountStatusChanged, { ...account, status, on });
      }
    }),

    onMany(loans.limitChanged, (tx, events) =>
      revising(
        tx,
        events.map(({ data }) => data.member),
        (copies) =>
          events.forEach(({ data: { member, limit } }) =>
            change(copies, member, () => ({ limit })),
          ),
      ),
    ),
  ],
};
