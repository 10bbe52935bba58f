import { writeNacha } from '../../services/ach/src/nacha/index.ts';
import { BUSINESS_DATE, ROUTING_NUMBER } from './credit-union.ts';

const OPERATOR = '011000015';
let filesMade = 0;

/** `'1840.00'` in cents. */
export const cents = (amount) => BigInt(amount.replace('.', ''));

function entryOf({ creditTo, debitFrom, amount, ...fields }) {
  return {
    transactionCode: creditTo === undefined ? '27' : '22',
    routingNumber: ROUTING_NUMBER,
    accountNumber: creditTo ?? debitFrom,
    amountCents: cents(amount),
    name: 'TEST MEMBER',
    ...fields,
  };
}

/**
 * A NACHA file as the operator would deliver it. Each call makes a file that repeats no other.
 *
 * An entry is `{creditTo, amount}` or `{debitFrom, amount}`, the amount written as `'1840.00'`,
 * with any of the writer's entry fields and perhaps a `settlementDate` of its own. The options
 * are the writer's batch fields, and `header` for its file fields.
 */
export function achFile(entries, { settlementDate = BUSINESS_DATE, header, ...batch } = {}) {
  const serial = filesMade++;
  const byDate = new Map();
  for (const { settlementDate: date = settlementDate, ...entry } of entries) {
    if (!byDate.has(date)) byDate.set(date, []);
    byDate.get(date).push(entryOf(entry));
  }
  const text = writeNacha({
    destination: ROUTING_NUMBER,
    origin: OPERATOR,
    creationDate: settlementDate,
    creationTime: new Date(serial * 60_000).toISOString().slice(11, 16).replace(':', ''),
    ...header,
    batches: [...byDate].map(([date, dated]) => ({
      entryClass: 'PPD',
      companyName: 'ACME',
      companyId: '1234567890',
      description: 'PAYROLL',
      discretionaryData: `RUN ${serial}`,
      effectiveDate: date,
      settlementDate: date,
      ...batch,
      entries: dated,
    })),
  });
  return Buffer.from(text);
}

export const uploadAch = (cu, bytes, options?) => cu.post('/files?kind=ach', bytes, options);

/** Uploads and balances, and gives the balanced file. */
export async function balanceAch(cu, bytes) {
  const { id } = await uploadAch(cu, bytes);
  return cu.post(`/files/${id}/balance`);
}

/** Uploads, balances and posts, and gives the posted file. */
export async function receiveAch(cu, bytes) {
  const { id } = await balanceAch(cu, bytes);
  return cu.post(`/files/${id}/post`);
}

export const itemsOf = (cu, { id }) => cu.all(`/files/${id}/items`);
