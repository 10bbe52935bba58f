import {
  fixedWidth,
  maxCents,
  packAccountNumber,
  type deposits,
  type PlainDate,
} from '@estes/contracts';
import { accountTypeOf } from '../authorizations/movements.ts';

const { cents, count, digits, layout, literal, text } = fixedWidth;

const header = layout(64, {
  recordType: literal('H'),
  version: literal('01'),
  routingNumber: digits(9),
  businessDate: digits(8),
  creditUnionId: text(40),
  filler: text(4),
});

const detail = layout(64, {
  recordType: literal('D'),
  accountNumber: digits(12, { masked: true }),
  accountType: digits(2),
  balance: cents(16),
  available: cents(16),
  filler: text(17),
});

const trailer = layout(64, {
  recordType: literal('T'),
  accounts: count(9),
  balance: cents(20),
  available: cents(20),
  filler: text(14),
});

export interface Heading {
  readonly creditUnionId: string;
  readonly routingNumber: string;
  readonly businessDate: PlainDate;
}

const line = (record: string): string => `${record}\n`;

/** The trailer comes last, so a file that was cut short can be told from a whole one. */
export async function* writePositiveFile(
  heading: Heading,
  pages: AsyncIterable<readonly deposits.AccountView[]>,
): AsyncIterable<Uint8Array> {
  const businessDate = heading.businessDate.replaceAll('-', '');
  yield Buffer.from(line(header.write({ ...heading, businessDate })));

  const totals = { accounts: 0, balance: 0n, available: 0n };
  for await (const accounts of pages) {
    const records = accounts.map((account) => ({
      accountNumber: packAccountNumber(account.accountNumber),
      accountType: accountTypeOf(account.kind),
      balance: maxCents(0n, account.balance),
      available: maxCents(0n, account.available),
    }));
    for (const { balance, available } of records) {
      totals.accounts++;
      totals.balance += balance;
      totals.available += available;
    }
    yield Buffer.from(records.map((record) => line(detail.write(record))).join(''));
  }
  yield Buffer.from(line(trailer.write(totals)));
}
