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
 * with any of the writer's entry fields and perhaps a `settlementDate` of its own, or `batch`
 * fields. The options are the writer's batch fields, and `header` for its file fields.
 */
export function achFile(entries, { settlementDate = BUSINESS_DATE, header, ...batch } = {}) {
  const serial = filesMade++;
  const batches = new Map();
  for (const { settlementDate: date = settlementDate, batch: own, ...entry } of entries) {
    const key = JSON.stringify([date, own]);
    if (!batches.has(key)) batches.set(key, { date, own, dated: [] });
    batches.get(key).dated.push(entryOf(entry));
  }
  const text = writeNacha({
    destination: ROUTING_NUMBER,
    origin: OPERATOR,
    creationDate: settlementDate,
    creationTime: new Date(serial * 60_000).toISOString().slice(11, 16).replace(':', ''),
    ...header,
    batches: [...batches.values()].map(({ date, own, dated }) => ({
      entryClass: 'PPD',
      companyName: 'ACME',
      companyId: '1234567890',
      description: 'PAYROLL',
      discretionaryData: `RUN ${serial}`,
      effectiveDate: date,
      settlementDate: date,
      ...batch,
      ...own,
      entries: dated,
    })),
  });
  return Buffer.from(text);
}

/** The addenda that an IAT entry must have. */
export const iatAddenda = ({ originator = 'SYNTHETIC GMBH' } = {}) => [
  { kind: 'iatPayment', transactionType: 'SAL', receiverName: 'TEST MEMBER' },
  { kind: 'iatOriginator', name: originator },
  { kind: 'iatOriginatorPlace' },
  { kind: 'iatOriginatingBank', name: 'SYNTHETIC BANK AG' },
  { kind: 'iatReceivingBank', name: 'SYNTHETIC TEST CREDIT UNION' },
  { kind: 'iatReceiver' },
  { kind: 'iatReceiverPlace' },
];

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
