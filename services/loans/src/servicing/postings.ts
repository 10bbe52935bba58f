/** Postings whose other side is a ledger account, so that the gate has nothing to decide. */
import {
  deposits,
  formatDollars,
  lacking,
  ledger,
  loans,
  printable,
  Refusal,
  unapproved,
  type Cents,
  type Context,
  type Output,
} from '@estes/contracts';
import { sql, type Handler, type Platform } from '@estes/infra';
import type { Action } from '../actions/action.ts';
import { ACCOUNTS_PAYABLE } from '../close/dealer-fee.ts';
import type { Posting } from '../desk/postings.ts';
import type { Voucher } from '../desk/voucher.ts';
import { refusing } from '../loan/loan.ts';
import { impossible } from '../terms/apr.ts';
import { onLoan, requireOpen, requireSettled, requireUnlocked, type Changing } from './change.ts';

export const PREMIUMS_PAYABLE = '801600';
const PROPERTY_TAX = 740;

/** The other side of a charge or a refund. */
function offsetOf(code: number): string {
  if (loans.isPremium(code) || code === loans.CODES.insurance_refund) return PREMIUMS_PAYABLE;
  return code === PROPERTY_TAX ? ACCOUNTS_PAYABLE : ledger.OFFSETS.fee_income;
}

async function posting(
  { desk, loan, voucher: voucherOf, view }: Changing,
  action: Action,
  particulars: Pick<Voucher, 'description'> & Partial<Voucher>,
): Promise<Output<typeof loans.addCharge>> {
  requireOpen(loan);
  requireUnlocked(loan);
  if (loan.state.closingCharges) throw refusing('account_in_use', loan, 'has not been paid out');
  const voucher = voucherOf(particulars);
  await desk.act(loan.id, action, voucher);
  return { ...view(), transactionId: voucher.id };
}

/** The premiums that have been added to a loan, less those refunded. */
async function premiumsIn({ tx, loan }: Changing): Promise<Cents> {
  const codes = [...loans.CHARGES.filter(loans.isPremium), loans.CODES.insurance_refund];
  const sum = await tx.first<{ net: Cents | null }>(sql`
    select sum(amount)::bigint as net from postings
    where loan_id = ${loan.id} and code % 1000 = any (${codes})`);
  return sum?.net ?? 0n;
}

/** Taking off the books what was really lent, or putting it back, needs the right to charge off. */
function requireChargingOff(context: Context): void {
  const forbidden = lacking(context, 'loans.charge_off');
  if (forbidden) throw forbidden;
}

function overIssueLimit(context: Context, amount: Cents): Refusal | undefined {
  const most = context.employee?.maxLoanIssueCents;
  if (most === undefined || amount <= BigInt(most)) return undefined;
  return unapproved(
    context,
    'over_limit',
    `The teller may issue up to ${formatDollars(BigInt(most))}.`,
  );
}

export function postingHandlers(platform: Platform): Handler[] {
  return [
    onLoan(platform, loans.addCharge, (change, { code, amount, description }, context) => {
      const refusal = overIssueLimit(context, amount);
      if (refusal) throw refusal;
      return posting(
        change,
        { kind: 'advance', on: change.today, amount, code },
        {
          ...{ code, description: description ?? deposits.nameOfCode(code) },
          funding: { ledgerAccount: offsetOf(code), amount: -amount },
        },
      );
    }),

    onLoan(platform, loans.refundPremium, async (change, { amount, description }, context) => {
      const { loan, today: on } = change;
      const code = loans.CODES.insurance_refund;
      if (amount > loan.state.principal) {
        throw refusing(
          'payment_over_payoff',
          loan,
          `has ${formatDollars(loan.state.principal)} of principal`,
        );
      }
      if (amount > (await premiumsIn(change))) requireChargingOff(context);
      return posting(
        change,
        { kind: 'payment', on, amount, code, principalOnly: true },
        {
          ...{ code, description: description ?? deposits.nameOfCode(code) },
          funding: { ledgerAccount: offsetOf(code), amount },
        },
      );
    }),

    onLoan(platform, loans.waiveLateFees, ({ loan, today, take }, { amount }) => {
      const { lateFees } = loan.state;
      requireOpen(loan);
      if (lateFees === 0n || (amount ?? 0n) > lateFees) {
        throw impossible(`amount: the unpaid late fees are ${formatDollars(lateFees)}`);
      }
      return take({ kind: 'waiver', on: today, amount: amount ?? lateFees });
    }),

    onLoan(
      platform,
      loans.chargeOffLoan,
      (change, { reason }) => {
        const { loan, today: on } = change;
        requireOpen(loan);
        requireSettled(change);
        if (loan.state.principal === 0n)
          throw impossible('The loan has no principal to charge off');
        const description = printable(`Charge-off: ${reason}`, 80);
        const particulars = {
          code: loans.CODES.charge_off,
          purpose: 'charge_off',
          description,
        } as const;
        return posting(change, { kind: 'charge_off', on, reason }, particulars);
      },
      ['members'],
    ),

    onLoan(
      platform,
      loans.reversePosting,
      async ({ tx, desk, loan, ...change }, { id, reason }, context) => {
        const [step, original] = await Promise.all([
          desk.steps.find(loan.id, id),
          tx.first<Posting>(sql`
          select * from postings where id = ${id} and loan_id = ${loan.id} order by sequence limit 1`),
        ]);
        if (!original)
          throw new Refusal('transaction_not_found', `The loan has no transaction ${id}.`);
        const { code, depositsPosition, amount, kind } = original;
        if (depositsPosition !== null) {
          throw new Refusal('not_reversible', `Reverse it at ~/transactions/${id}/reversal.`);
        }
        if (!step || kind !== 'money' || code === null) {
          throw new Refusal(
            'not_reversible',
            'Only a charge, a premium, a refund or a charge-off can be.',
          );
        }
        if (step.struck)
          throw new Refusal('already_reversed', `Transaction ${id} has been reversed.`);
        if (loan.state.closedOn) throw refusing('account_closed', loan, 'is closed');
        requireUnlocked(loan);
        const isFunded = step.action.kind !== 'charge_off';
        if (!isFunded) requireChargingOff(context);
        const voucher = change.voucher({
          ...{ code: deposits.reversalOf(code), reverses: id },
          description: printable(`Reversal: ${reason}`, 80),
          funding: isFunded ? { ledgerAccount: offsetOf(code), amount } : undefined,
        });
        await desk.strike(step, voucher);
        return { ...change.view(), transactionId: voucher.id };
      },
    ),
  ];
}
