import {
  deposits,
  id as idForm,
  isRefusal,
  money,
  pageOf,
  readCursor,
  sumCents,
  systemContext,
  type AccountNumber,
  type Input,
} from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { z } from 'zod';
import { findAccount, numberOf } from '../accounts/account.ts';
import { ACCOUNT_TERMS } from '../balances/membership-copy.ts';
import { CERTIFICATES } from '../certificates/close-step.ts';
import { requireClosing } from '../day/day.ts';
import type { Gate } from '../gate/gate.ts';
import type { Rule } from '../gate/rule.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readProducts } from '../products/products.ts';
import { OVERDRAWN_ACCOUNTS } from './overdrawn.ts';
import { NOTHING, type Step, type Task } from './steps.ts';
import { MONTHLY_TRANSFERS, SWEEPS } from './transfers.ts';

const STEPS: Record<deposits.CloseStep, Step> = {
  certificates: CERTIFICATES,
  monthly_transfers: MONTHLY_TRANSFERS,
  overdrawn_accounts: OVERDRAWN_ACCOUNTS,
  sweeps: SWEEPS,
};

/** Live commands for these members wait while a chunk is decided. */
const ACCOUNTS_IN_CHUNK = 100;

const reported = z.object({ amount: money.optional() });

function ruleOf(
  task: Task,
  number: AccountNumber,
  { step, date, next }: Input<typeof deposits.runCloseStep>,
  products: readonly deposits.Product[],
): Rule<z.output<typeof reported>> {
  return {
    members: [number.member, task.other ?? number.member],
    shape: reported,
    decide(facts, context) {
      const account = findAccount(facts, number);
      const { effects, line } = isRefusal(account)
        ? NOTHING
        : task.decide(account, { facts, context, date, next, products });
      const answer = () => ({ amount: line?.amount });
      if (!line) return { effects, answer };
      const report = { ...line, step, date, accountNumber: numberOf(number) };
      return { effects: [...effects, { kind: 'report', line: report }], answer };
    },
  };
}

export function closeHandlers({ db, vault }: DepositsPlatform, gate: Gate): Handler[] {
  return [
    handle(deposits.runCloseStep, async (input, { creditUnionId, epoch }) => {
      const { step, date, after } = input;
      const rows = await db.read({ creditUnionId, epoch }, (tx) =>
        tx.query<AccountNumber & { id: string; terms: object }>(sql`
          select id, member, suffix, terms from accounts
          where ${STEPS[step].accounts} and status = 'open' ${after ? sql`and id > ${after}` : sql``}
          order by id limit ${ACCOUNTS_IN_CHUNK}`),
      );
      if (rows.length === 0) return { lines: 0, amount: 0n };

      const products = await db.read({ creditUnionId, epoch }, readProducts);
      const requests = rows.flatMap((row) =>
        STEPS[step].tasksFor(ACCOUNT_TERMS.read(row.terms)).map((task) => {
          const key = vault.digestId('close task', step, date, row.id, task.name);
          const context = {
            ...systemContext(creditUnionId),
            idempotency: { key, fingerprint: key },
          };
          return { rule: ruleOf(task, row, input, products), context };
        }),
      );
      const answers = await gate.passTogether(creditUnionId, requests, requireClosing(date));
      const amounts = answers.flatMap((answer) => {
        if (isRefusal(answer)) throw answer;
        return answer.amount ?? [];
      });
      const last = rows[ACCOUNTS_IN_CHUNK - 1]?.id;
      return { lines: amounts.length, amount: sumCents(amounts, (each) => each), last };
    }),

    handle(deposits.listCloseLines, async ({ date, step, cursor, limit }, context) => {
      const after = readCursor(idForm, cursor);
      const rows = await db.read(context, (tx) =>
        tx.query<Omit<deposits.CloseLine, 'accountNumber'> & AccountNumber & { id: string }>(sql`
          select * from close_lines where date = ${date ?? sql`(select max(date) from close_lines)`}
            ${step ? sql`and step = ${step}` : sql``} ${after ? sql`and id > ${after}` : sql``}
          order by id limit ${limit + 1}`),
      );
      const lines = rows.map((row) => ({ ...row, accountNumber: numberOf(row) }));
      return pageOf(lines, limit, ({ id }) => id);
    }),
  ];
}
