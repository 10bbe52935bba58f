import { deposits, orThrow } from '@estes/contracts';
import { handle, sql, type Handler, type Transaction } from '@estes/infra';
import { primaryOf } from '../accounts/account.ts';
import { noSuchMember } from '../accounts/opening.ts';
import { passRows, rehearse, type Conversion } from '../conversion/rows.ts';
import { requireClosing } from '../day/day.ts';
import { readEntries } from '../entries/entry-store.ts';
import { collecting } from './collect.ts';
import { isSettled } from './loan.ts';
import { checkingDonor, convertingLoan, openingLoan } from './opening.ts';
import { withdrawingLoan } from './purging.ts';

async function readUnbooked(tx: Transaction, loanIds: string[]): Promise<deposits.Entry[]> {
  const lines = await tx.query<{ entryId: string }>(sql`
    select entry_id from journal where account_id = any (${loanIds}) order by sequence`);
  return readEntries(tx, [...new Set(lines.map(({ entryId }) => entryId))]);
}

export function lendingHandlers(parts: Conversion): Handler[] {
  const { platform, gate, live } = parts;
  return [
    handle(deposits.openLoan, (input, context) => gate.pass(openingLoan(input), context)),
    handle(deposits.placeLoans, (batch, context) =>
      passRows(parts, batch, context, convertingLoan),
    ),

    handle(deposits.withdrawLoan, (input, context) => gate.pass(withdrawingLoan(input), context)),

    handle(deposits.checkDonor, async (order, context) => {
      (await rehearse(parts, [checkingDonor(order)], context)).forEach(orThrow);
      return {};
    }),

    handle(deposits.readLending, async ({ member }, context) => {
      const reading = await live.confirmed(context, [member]);
      const membership = reading.membership(member);
      if (!membership) throw noSuchMember(member);
      const { loans } = membership.lending;
      const moving = loans.filter((loan) => !isSettled(loan)).map(({ id }) => id);
      return {
        today: reading.day.postingDate,
        hasPrimaryShare: primaryOf(membership) !== undefined,
        backdatingDays: reading.settings.counter.backdatingDays,
        loans: loans.map(({ id, sent }) => ({ id, sent })),
        unbooked:
          moving.length > 0 && reading.day.mode !== 'online'
            ? await platform.db.read(context, (tx) => readUnbooked(tx, moving))
            : [],
      };
    }),

    handle(deposits.collectForLoans, async ({ trial, closing, items }, asked) => {
      // Whoever posts the batch, these are Estes's own transfers and no teller's.
      const { creditUnionId, actor, epoch } = asked;
      const context = { creditUnionId, actor, epoch, channel: 'system' } as const;
      if (trial) {
        const rules = items.map((item) => collecting(item, closing));
        return (await rehearse(parts, rules, context)).map(orThrow);
      }
      const requests = items.map((item) => ({
        rule: collecting(item, closing),
        context: { ...context, idempotency: { key: item.id, fingerprint: item.id } },
      }));
      const check = closing && requireClosing(closing);
      return (await gate.passTogether(creditUnionId, requests, check)).map(orThrow);
    }),
  ];
}
