import { loans, sumCents, type deposits } from '@estes/contracts';
import type { Sql, Transaction } from '@estes/infra';
import type { Action } from '../actions/action.ts';
import { inserting, striking, type Revision } from '../actions/revise.ts';
import { insertLoans, readLoans, updateAccruals, updateLoans } from '../loan/loan-store.ts';
import type { Loan } from '../loan/loan.ts';
import { followingPayment } from '../transfers/amount.ts';
import { announceAction, announceFacts, orderPayouts } from './announce.ts';
import { legsOf } from './legs.ts';
import { linesOf, type Line, type Posting } from './postings.ts';
import { isAfter, Steps, type KeptStep } from './steps.ts';
import { entryOf, type Voucher } from './voucher.ts';

const NO_FUNDING = { ledgerAccount: loans.CLEARING_ACCOUNT, amount: 0n };

/**
 * Loans in memory, and all that is done to them in one transaction. Nothing is written until `save`,
 * so a desk that is never saved shows what something would do.
 */
export class Desk {
  readonly steps: Steps;
  readonly postings: Posting[] = [];
  readonly #tx: Transaction;
  readonly #stored: ReadonlyMap<string, Loan>;
  readonly #loans: Map<string, Loan>;
  readonly #events: (() => void)[] = [];

  constructor(tx: Transaction, stored: readonly Loan[]) {
    this.#tx = tx;
    this.steps = new Steps(tx);
    this.#stored = new Map(stored.map((loan) => [loan.id, loan]));
    this.#loans = new Map(this.#stored);
  }

  static async locking(tx: Transaction, where: Sql, limit?: number): Promise<Desk> {
    return new Desk(tx, await readLoans(tx, where, { lock: true, limit }));
  }

  get loans(): Loan[] {
    return [...this.#loans.values()];
  }

  loan(id: string): Loan {
    const loan = this.#loans.get(id);
    if (!loan) throw new Error(`Loan ${id} is not on the desk.`);
    return loan;
  }

  add(loan: Loan): void {
    this.#loans.set(loan.id, loan);
  }

  /** Changes what is not its state. */
  revise(id: string, change: (loan: Loan) => Partial<Omit<Loan, 'state'>>): void {
    const loan = this.loan(id);
    this.#loans.set(id, { ...loan, ...change(loan) });
  }

  /** An action dated before the business date takes its place in the past. Any other goes last. */
  async act(loanId: string, asked: Action, voucher: Voucher): Promise<void> {
    const { state, lastStep, file } = this.loan(loanId);
    const earliest = asked.on < voucher.businessDate ? file.since : state.asOf;
    const action = asked.on < earliest ? { ...asked, on: earliest } : asked;
    const from = action.on < state.asOf ? await this.steps.from(loanId, action.on) : [];
    const later = from.filter((step) => step.action.on > action.on);
    const revision = inserting(state, action, later);
    const step = { loanId, sequence: lastStep + 1, id: voucher.id, struck: false };
    this.steps.put({ ...step, action, before: revision.around.before });
    this.revise(loanId, () => ({ lastStep: step.sequence }));
    this.#book(loanId, action, revision, voucher);
    const loan = this.loan(loanId);
    this.#events.push(() => announceAction(this.#tx, loan, action, revision.around));
  }

  /** Takes a step out of the past, and applies those after it again. */
  async strike(step: KeptStep, voucher: Voucher): Promise<void> {
    const { loanId, action } = step;
    const later = (await this.steps.from(loanId, action.on)).filter((each) => isAfter(each, step));
    this.steps.put({ ...step, struck: true });
    this.#book(loanId, action, striking(this.loan(loanId).state, step, later), voucher);
  }

  /** Adds a line to a loan's history. `accrued` is what it did to the ledger's accrued interest. */
  post(
    loanId: string,
    line: Line,
    { balance, accrued }: Pick<Posting, 'balance' | 'accrued'>,
  ): void {
    const sequence = this.loan(loanId).lastPosting + 1;
    this.revise(loanId, () => ({ lastPosting: sequence }));
    this.postings.push({ loanId, sequence, balance, accrued, ...line });
  }

  enter(entry: deposits.Entry): void {
    if (entry.legs.length === 0) return;
    if (sumCents(entry.legs, ({ amount }) => amount) !== 0n) {
      throw new Error(`The debits and credits of "${entry.description}" differ.`);
    }
    this.#events.push(() => this.#tx.emit(loans.entryBooked, entry));
  }

  /** Writes something more when the desk is saved, and not otherwise. */
  onSave(write: (tx: Transaction) => void): void {
    this.#events.push(() => write(this.#tx));
  }

  save(): void {
    const [added, changed, accruing]: [Loan[], Loan[], Loan[]] = [[], [], []];
    for (const loan of this.#loans.values()) {
      const was = this.#stored.get(loan.id);
      if (was === loan) continue;
      const parts = ['state', 'details', 'file', 'lastPosting'] as const;
      if (was && parts.every((part) => was[part] === loan[part])) {
        accruing.push(loan);
        continue;
      }
      (was ? changed : added).push(loan);
      announceFacts(this.#tx, was, loan);
    }
    insertLoans(this.#tx, added);
    updateLoans(this.#tx, changed);
    updateAccruals(this.#tx, accruing);
    this.steps.save();
    this.#tx.insert('postings', this.postings);
    for (const emit of this.#events) emit();
  }

  #book(loanId: string, action: Action, revision: Revision<KeptStep>, voucher: Voucher): void {
    const before = this.loan(loanId);
    const whole = { before: before.state, after: revision.state };
    const { legs, accrued } = legsOf(before, whole, voucher.funding ?? NO_FUNDING);
    const after = { ...before, state: revision.state, accrued };
    this.#loans.set(loanId, { ...after, details: followingPayment(before, after) });
    for (const step of revision.later) this.steps.put(step);

    let balance = before.state.principal;
    linesOf(action, voucher, { around: revision.around, whole }).forEach((line, at) => {
      balance += line.principal;
      this.post(loanId, line, { balance, accrued: at === 0 ? accrued - before.accrued : 0n });
    });
    this.enter(entryOf(voucher, legs, action.on));
    this.#events.push(() => orderPayouts(this.#tx, after, whole, voucher));
  }
}
