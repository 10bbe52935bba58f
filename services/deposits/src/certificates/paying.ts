import {
  deposits,
  formatAccountNumber,
  maxCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import type { Passbook } from '../accounts/passbook.ts';
import { withholdFrom } from '../tax-years/dividends.ts';
import { accruedOn, earningOf, lastEarningOn, termsOf } from './certificate.ts';
import { restarted } from './interest.ts';

export interface Payment {
  /** The interest's entry. */
  readonly id: string;
  readonly interest: Cents;
  readonly withheld: Cents;
}

/** Credits the certificate with what it has earned before the date, less backup withholding. */
export function creditInterest(book: Passbook, date: PlainDate, partOf?: string): Payment {
  const { account, facts } = book;
  const earned = accruedOn(date, account);
  const interest = maxCents(0n, earned);
  // A back-dated withdrawal can leave it overpaid, which the next payment makes good.
  const overpaid = String(earned - interest);
  book.earn(restarted(earningOf(account), lastEarningOn(date, termsOf(account)), overpaid));

  const id = facts.newId();
  book.credit({
    ...{ id, partOf, amount: interest, effectiveDate: date, other: 'certificate_dividends' },
    ...{ code: deposits.codeOf('credit', 'certificate_interest'), purpose: 'certificate_interest' },
    description: `Interest on ${formatAccountNumber(account)}`,
  });
  const withheld = withholdFrom(book, account, interest, {
    effectiveDate: date,
    partOf: partOf ?? id,
  });
  return { id, interest, withheld };
}
