/** The lines of a NACHA file that a vendor sends straight to the credit union. */
import { ach, bureau, clearing, parseAccountNumber, printable } from '@estes/contracts';
import type { Context } from '@estes/contracts';
import { Findings } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { readDirectory, readingsOf, type Directory } from '../senders/directory.ts';
import { tooManyLines, type Reading, type ReadLine } from './read.ts';

const digitsOf = ({ accountNumber }: ach.PlainEntry): string => accountNumber.replace(/[ -]/g, '');

/** A balanced file carries its sender's own side too, for which the batch has its post code. */
function whyLeftOut(entry: ach.PlainEntry, routingNumbers: readonly string[]): string | undefined {
  if (!routingNumbers.includes(entry.routingNumber)) return 'is for another institution';
  if (entry.accountKind === 'ledger') return 'is for a ledger account';
  return entry.isPayment ? undefined : 'is a prenote, a return or a notice';
}

function lineOf(entry: ach.PlainEntry, directory: Directory): ReadLine {
  const digits = digitsOf(entry);
  const account = directory.resolve(digits)?.accountNumber ?? parseAccountNumber(digits);
  const credit = entry.accountKind === 'loan' ? 'P' : 'D';
  return {
    ...{ line: entry.line, base: account?.member, type: account?.suffix, amount: entry.amount },
    description: printable(entry.description, 20) || undefined,
    code: entry.direction === 'debit' ? 'W' : credit,
  };
}

export async function readNachaLines(
  platform: ClearingPlatform,
  fileId: string,
  context: Context,
): Promise<Reading> {
  const { call } = platform;
  const most = clearing.MAX_DIRECT_POST_LINES;
  const entries = await call(ach.readPlainEntries, { fileId, limit: most + 1 }, context);
  if (entries.length > most) throw tooManyLines();
  const { routingNumbers } = await call(bureau.getCreditUnion, {}, context);

  const [warnings, faults] = [new Findings(), new Findings()];
  const ours = entries.filter((entry) => {
    const { line, amount } = entry;
    const cause = whyLeftOut(entry, routingNumbers);
    if (cause) warnings.add({ line, field: 'entry', message: `${cause}, and was left out` });
    else if (amount > clearing.MAX_LINE_AMOUNT) {
      faults.add({ line, field: 'amount', message: 'must be at most 9999999.99' });
    }
    return !cause;
  });
  if (ours.length === 0)
    faults.add({ field: 'file', message: "has no entry for a member's account" });
  faults.refuseAny();

  const named = ours.flatMap((entry) => readingsOf(digitsOf(entry)));
  const directory = await readDirectory(platform, named, context);
  return { lines: ours.map((entry) => lineOf(entry, directory)), warnings: warnings.listed };
}
