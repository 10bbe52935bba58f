/** What a company's own file must be, since nothing in it will be put right on its way out. */
import { formatDollars, isRoutingNumber, packAccountNumber, sumCents } from '@estes/contracts';
import type { AccountNumber, Fault, PlainDate } from '@estes/contracts';
import { broken, Findings } from '@estes/infra';
import { readNacha, type NachaBatch, type NachaEntry } from '../../nacha/index.ts';

const MAX_ENTRIES = 10_000;

export interface Sender {
  readonly routingNumbers: readonly string[];
  readonly companyIds: readonly string[];
  readonly fundingAccount: AccountNumber;
  readonly balanced: boolean;
}

export async function readPassThrough(bytes: Buffer): Promise<NachaEntry[]> {
  const [entries, findings] = [[] as NachaEntry[], new Findings()];
  for await (const item of readNacha(bytes)) {
    if (item.kind === 'summary') findings.add(...item.summary.errors);
    if (item.kind === 'entry' && entries.push(item.entry) > MAX_ENTRIES) {
      throw broken(`has over ${MAX_ENTRIES.toLocaleString('en-US')} entries; divide it`);
    }
  }
  findings.refuseAny();
  if (entries.length === 0) throw broken('has no entries');
  // The reader forgives more than an operator does.
  const records = bytes
    .toString('latin1')
    .replace(/\r?\n$/, '')
    .split(/\r?\n/);
  const odd = records.findIndex((record) => !/^([ -~]{94})+$/.test(record));
  if (odd >= 0)
    throw broken('must be 94 characters of printable ASCII, as it is sent unedited', odd + 1);
  return entries;
}

type Check = readonly [broken: boolean, field: string, message: string];

const faultsAt = (line: number, checks: readonly Check[]): Fault[] =>
  checks.filter(([isBroken]) => isBroken).map(([, field, message]) => ({ line, field, message }));

function batchFaults(batch: NachaBatch, previous: NachaBatch | undefined, sender: Sender): Fault[] {
  const { fields, effectiveDate, companyId, batchNumber } = batch;
  const isOurs = sender.routingNumbers.some((each) => each.startsWith(fields.originatingDfi));
  const otherDate = previous !== undefined && previous.effectiveDate !== effectiveDate;
  const skips = previous !== undefined && batchNumber !== previous.batchNumber + 1;
  return faultsAt(batch.line, [
    [!effectiveDate, 'effectiveDate', 'must be a date'],
    [otherDate, 'effectiveDate', 'must be the same in every batch'],
    [fields.settlementDay !== '', 'settlementDay', 'must be blank'],
    [fields.originatorStatus !== '1', 'originatorStatus', 'must be 1'],
    [
      !sender.companyIds.includes(companyId),
      'companyId',
      `must be one of: ${sender.companyIds.join(', ')}`,
    ],
    [!isOurs, 'originatingDfi', "must be the credit union's"],
    [skips, 'batchNumber', 'must follow that of the batch before'],
  ]);
}

function entryFaults({
  line,
  purpose,
  routingNumber,
  amountCents,
  direction,
  batch,
}: NachaEntry): Fault[] {
  const isAnswer = purpose === 'returnOrChange' || purpose === 'advice';
  const barredBy = direction === 'credit' ? '225' : '220';
  return faultsAt(line, [
    [isAnswer, 'transactionCode', 'is for a return or a notice, which only an institution sends'],
    [
      batch.fields.serviceClass === barredBy,
      'transactionCode',
      `is not for service class ${barredBy}`,
    ],
    [
      purpose !== 'live' && !isAnswer && amountCents > 0n,
      'amountCents',
      'must be zero in a prenote',
    ],
    [!isRoutingNumber(routingNumber), 'checkDigit', 'does not suit the routing number'],
  ]);
}

const bare = (number: string): string => number.replace(/^0+|[ -]/g, '');

export const isOffset = (
  { routingNumber, accountNumber }: NachaEntry,
  { routingNumbers, fundingAccount }: Pick<Sender, 'routingNumbers' | 'fundingAccount'>,
): boolean =>
  routingNumbers.includes(routingNumber) &&
  bare(accountNumber) === bare(packAccountNumber(fundingAccount));

function offsetFaults(entries: readonly NachaEntry[], sender: Sender): Fault[] {
  const offset = entries.find((entry) => isOffset(entry, sender));
  if (!sender.balanced) {
    const message = 'is the funding account, so upload the file as balanced';
    return offset ? [{ line: offset.line, field: 'accountNumber', message }] : [];
  }
  const gap = sumCents(entries, ({ direction, amountCents }) =>
    direction === 'debit' ? amountCents : -amountCents,
  );
  if (gap !== 0n) {
    return [
      { field: 'file', message: `is not balanced: debits less credits are ${formatDollars(gap)}` },
    ];
  }
  const isShare = offset?.accountKind === 'checking' || offset?.accountKind === 'savings';
  return isShare ? [] : [{ field: 'file', message: 'has no offset entry to the funding account' }];
}

/** Gives the file's one effective date, or refuses it with every fault. */
export function checkPassThrough(entries: readonly NachaEntry[], sender: Sender): PlainDate {
  const findings = new Findings();
  const batches = [...new Set(entries.map(({ batch }) => batch))];
  batches.forEach((batch, at) => findings.add(...batchFaults(batch, batches[at - 1], sender)));
  for (const entry of entries) findings.add(...entryFaults(entry));
  findings.add(...offsetFaults(entries, sender));
  findings.refuseAny();
  return batches[0]?.effectiveDate as PlainDate;
}
