import { deposits, formatAccountNumber, Refusal } from '@estes/contracts';
import type { AccountNumber, Context, MemberNumber } from '@estes/contracts';
import type { Call } from '@estes/infra';

export const isSame = (a: AccountNumber, b: AccountNumber): boolean =>
  a.member === b.member && a.suffix === b.suffix;

/** A member's accounts as they stood a moment ago, for what the gate does not itself decide. */
export class Funding {
  readonly #accounts: readonly deposits.AccountView[];

  private constructor(accounts: readonly deposits.AccountView[]) {
    this.#accounts = accounts;
  }

  static async of(
    call: Call,
    context: Context,
    member: MemberNumber | undefined,
  ): Promise<Funding> {
    if (member === undefined) return new Funding([]);
    return new Funding(await call(deposits.readAccounts, { members: [member] }, context));
  }

  find(number: AccountNumber): deposits.AccountView | undefined {
    return this.#accounts.find(({ accountNumber }) => isSame(accountNumber, number));
  }

  /** Why the account cannot stand behind a payment. */
  objectionTo(number: AccountNumber): Refusal | undefined {
    const account = this.find(number);
    const no = (why: string): Refusal =>
      new Refusal('account_not_eligible', `Funding account ${formatAccountNumber(number)} ${why}.`);
    if (account?.status !== 'open') return no('is closed');
    if (account.lock !== 'none') return no('is locked');
    const isOrdinary = !account.plan && account.kind !== 'certificate';
    return isOrdinary ? undefined : no('is a certificate, an IRA or an HSA');
  }

  require(number: AccountNumber): void {
    const objection = this.objectionTo(number);
    if (objection) throw objection;
  }
}
