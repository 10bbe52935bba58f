import {
  addMonths,
  deposits,
  loans,
  numberCursor,
  pageOf,
  readCursor,
  sumCents,
  type Input,
} from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { catchUp } from '../desk/follow-deposits.ts';
import type { Posting } from '../desk/postings.ts';
import { inspecting } from './inspect.ts';

const RECENT_ENTRIES = 40;

const NAMES = { late_fee: 'Late fee', waiver: 'Late fee waived', recomputation: 'Recomputation' };

const codesOf = (matches: (code: number) => boolean): number[] =>
  Array.from({ length: 500 }, (_, at) => 300 + at).filter(matches);

const ofMethods = (...methods: number[]): number[] =>
  codesOf((code) => methods.includes(code % 100));

const CODES: Partial<Record<deposits.HistoryKind, number[]>> = {
  payments: codesOf((code) => code < 500),
  issues: codesOf((code) => code >= 700),
  ach: ofMethods(88),
  eft: ofMethods(87),
  payroll: ofMethods(5),
  fees: [...loans.CHARGES],
};

type Row = Posting & { readonly reversedBy?: string | null; readonly isPending?: true };

function viewOf({ kind, isPending, reversedBy = null, ...row }: Row): loans.Posting {
  const name =
    kind === 'money' || kind === 'conversion' ? deposits.nameOfCode(row.code ?? 0) : NAMES[kind];
  const standing = isPending
    ? ({ status: 'pending', sequence: null } as const)
    : ({ status: 'posted' } as const);
  return { ...row, ...standing, name, reversedBy };
}

function startOf({ period, from }: Input<typeof loans.listPostings>, today: Row['businessDate']) {
  const monthsIn = (Number(today.slice(5, 7)) - 1) % 3;
  const starts = {
    quarter: `${addMonths(today, -monthsIn).slice(0, 7)}-01`,
    recent: addMonths(today, -12),
  };
  return [period ? starts[period] : '1880-01-01', from ?? ''].reduce((a, b) => (a > b ? a : b));
}

export function historyHandlers(platform: Platform): Handler[] {
  const { db, call, awaitDelivery } = platform;
  return [
    handle(loans.listPostings, (input, context) =>
      inspecting(platform, input.account, context, async ({ tx, loan, pending, today }) => {
        const before = readCursor(numberCursor, input.cursor) ?? loan.lastPosting + 1;
        const [from, through] = [startOf(input, today), input.through ?? '2199-12-31'];
        const codes = input.kind && (CODES[input.kind] ?? []);
        const isRecent = input.period === 'recent';
        const limit = isRecent ? Math.min(input.limit, RECENT_ENTRIES) : input.limit;
        const waiting = pending
          .filter(({ loanId, sequence }) => loanId === loan.id && sequence < before)
          .filter(({ businessDate }) => from <= businessDate && businessDate <= through)
          .filter(({ code }) => !codes || codes.includes((code ?? 0) % 1000))
          .map((row): Row => ({ ...row, isPending: true }));
        const booked = await tx.query<Row>(sql`
          select *, (select min(id::text) from postings r
            where r.loan_id = p.loan_id and r.reverses = p.id and p.kind = 'money') as reversed_by
          from postings p where loan_id = ${loan.id} and sequence < ${before}
            and business_date between ${from} and ${through}
            ${codes ? sql`and code % 1000 = any (${codes})` : sql``}
          order by sequence desc limit ${limit + 1}`);
        const page = pageOf([...waiting.reverse(), ...booked], limit, ({ sequence }) => sequence);
        return { items: page.items.map(viewOf), nextCursor: isRecent ? null : page.nextCursor };
      }),
    ),

    handle(loans.awaitEntry, async ({ id }, context) => {
      await catchUp(call, context);
      await awaitDelivery(context, ['deposits']);
      const rows = await db.read(context, (tx) =>
        tx.query<Posting & { member: number; suffix: number }>(sql`
          select p.*, member, suffix from postings p join loans l on l.id = loan_id
          where p.id = ${id} order by sequence`),
      );
      return rows
        .filter(({ kind }) => kind === 'money')
        .map(({ member, suffix, balance, ...own }) => {
          const later = rows.filter(
            ({ loanId, kind }) => loanId === own.loanId && kind !== 'money',
          );
          const recomputed = sumCents(later, ({ principal }) => principal);
          return { ...own, accountNumber: { member, suffix }, balance: balance + recomputed };
        });
    }),
  ];
}
