import { ach, Refusal } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { describeFinding, readNacha, type NachaEntry } from '../nacha/index.ts';
import { storedCopy } from './stored-copy.ts';

function plainly(entry: NachaEntry): ach.PlainEntry {
  const { line, routingNumber, accountNumber, direction, accountKind, purpose } = entry;
  const share = accountKind === 'loan' ? 'loan' : 'share';
  return {
    ...{ line, routingNumber, accountNumber, direction, amount: entry.amountCents },
    accountKind: accountKind === 'generalLedger' ? 'ledger' : share,
    isPayment: purpose === 'live' || purpose === 'zeroDollar',
    description: entry.batch.description,
  };
}

export function plainEntriesHandler({ call }: Platform): Handler {
  return handle(ach.readPlainEntries, async ({ fileId, limit }, context) => {
    const entries: ach.PlainEntry[] = [];
    for await (const read of readNacha(storedCopy(call, fileId, context))) {
      if (read.kind === 'entry' && entries.length < limit) entries.push(plainly(read.entry));
      if (read.kind !== 'summary' || read.summary.valid) continue;
      const { errors } = read.summary;
      const [first = ''] = errors.slice(0, 1).map(describeFinding);
      throw new Refusal('invalid_file', `This is not a valid NACHA file: ${first}.`, [...errors]);
    }
    return entries;
  });
}
