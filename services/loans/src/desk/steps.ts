import type { PlainDate } from '@estes/contracts';
import { insertInto, sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { action } from '../actions/action.ts';
import type { Step } from '../actions/revise.ts';
import { state } from '../state/state.ts';

export interface KeptStep extends Step {
  readonly loanId: string;
  readonly sequence: number;
  /** It has been reversed, and no longer counts. */
  readonly struck: boolean;
}

type Row = Omit<KeptStep, 'action' | 'before'> & { action: object; before: object };

export const isAfter = (step: KeptStep, other: KeptStep): boolean =>
  step.action.on === other.action.on
    ? step.sequence > other.sequence
    : step.action.on > other.action.on;

/** Loans' steps as stored, overlaid with those that this transaction has made or rewritten. */
export class Steps {
  readonly #tx: Transaction;
  readonly #changed = new Map<string, Map<number, KeptStep>>();

  constructor(tx: Transaction) {
    this.#tx = tx;
  }

  put(step: KeptStep): void {
    const ofLoan = this.#changed.get(step.loanId) ?? new Map<number, KeptStep>();
    this.#changed.set(step.loanId, ofLoan.set(step.sequence, step));
  }

  async find(loanId: string, id: string): Promise<KeptStep | undefined> {
    const steps = await this.#read(loanId, sql`id = ${id}`);
    return steps.find((step) => step.id === id);
  }

  /** Those that still count and are dated from `date` on, in order. */
  async from(loanId: string, date: PlainDate): Promise<KeptStep[]> {
    const steps = await this.#read(loanId, sql`effective_date >= ${date} and not struck`);
    return steps
      .filter((step) => !step.struck && step.action.on >= date)
      .sort((a, b) => (isAfter(a, b) ? 1 : -1));
  }

  save(): void {
    const rows = [...this.#changed.values()].flatMap((steps) =>
      [...steps.values()].map((step) => ({
        ...step,
        effectiveDate: step.action.on,
        action: z.encode(action, step.action),
        before: z.encode(state, step.before),
      })),
    );
    if (rows.length === 0) return;
    this.#tx.send(sql`${insertInto('steps', rows)} on conflict (loan_id, sequence)
      do update set struck = excluded.struck, before = excluded.before`);
  }

  async #read(loanId: string, where: Sql): Promise<KeptStep[]> {
    const rows = await this.#tx.query<Row>(sql`
      select loan_id, sequence, id, struck, action, before from steps
      where loan_id = ${loanId} and ${where}`);
    const changed = this.#changed.get(loanId) ?? new Map<number, KeptStep>();
    const stored = rows
      .filter(({ sequence }) => !changed.has(sequence))
      .map((row) => ({
        ...row,
        action: action.parse(row.action),
        before: state.parse(row.before),
      }));
    return [...stored, ...changed.values()];
  }
}
