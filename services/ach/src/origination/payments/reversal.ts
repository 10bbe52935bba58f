import { addBankingDays, origination, Refusal, type PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { requireCompany } from '../companies/company-store.ts';
import { change } from '../desk.ts';
import {
  readSentEntries,
  requirePayment,
  type SentEntry,
  type StoredEntry,
} from './payment-store.ts';
import { newPayment, start } from './payment.ts';
import { viewOf } from './view.ts';

/** A reversal must reach the receiving institution within five banking days of settlement. */
export const lastDayToReverse = (settlement: PlainDate): PlainDate => addBankingDays(settlement, 5);

const notReversible = (why: string): Refusal => new Refusal('not_reversible', `${why}.`);

const isPayment = (entry: StoredEntry | undefined): boolean =>
  entry !== undefined && (!entry.own || entry.own.asSent !== undefined);

function turnedRound({ own, ...entry }: StoredEntry): StoredEntry {
  if (!own) return entry;
  const direction = own.direction === 'credit' ? 'debit' : 'credit';
  return { ...entry, own: { ...own, direction, traceNumber: undefined } };
}

/** Those that were asked for, or else all that are still out. */
function chooseEntries(
  sent: readonly SentEntry[],
  entries: readonly StoredEntry[],
  positions: number[] | undefined,
): SentEntry[] {
  const isOut = ({ position, returned, reversedBy }: SentEntry): boolean =>
    isPayment(entries[position - 1]) && !returned && !reversedBy;
  const chosen = [...new Set(positions)]
    .sort((a, b) => a - b)
    .map((position) => {
      const entry = sent[position - 1];
      if (!entry) throw new Refusal('invalid_request', `positions: there is no entry ${position}.`);
      if (!isPayment(entries[position - 1])) {
        throw notReversible(`Entry ${position} is the offset, or is for no money`);
      }
      if (entry.returned) throw notReversible(`Entry ${position} has been returned`);
      if (isOut(entry)) return entry;
      throw new Refusal('already_reversed', `Entry ${position} has been reversed.`);
    });
  if (positions) return chosen;
  if (sent.some(isOut)) return sent.filter(isOut);
  throw new Refusal('already_reversed', 'Every entry has been reversed or returned.');
}

export function reversalHandler(platform: Platform): Handler {
  return handle(origination.reversePayment, ({ id, user, positions }, context) =>
    change(platform, origination.reversePayment.output, context, async (desk) => {
      const { tx, earliest } = desk;
      const original = await requirePayment(desk, id);
      const { kind, status, batch, fundingAccount } = original;
      if ((kind !== 'payment' && kind !== 'pass_through') || status !== 'processed') {
        throw notReversible(
          'Only a processed payment, collection or pass-through file can be reversed',
        );
      }
      const [date, last] = [
        earliest > original.date ? earliest : original.date,
        lastDayToReverse(original.date),
      ];
      if (date > last) throw notReversible(`A reversal had to settle by ${last}`);

      const chosen = chooseEntries(await readSentEntries(tx, id), original.entries, positions).map(
        ({ position }) => position,
      );
      const direction = batch?.direction === 'pay' ? 'collect' : 'pay';
      const reversal = newPayment(desk, {
        ...{ kind: 'reversal', company: original.company, reverses: original.id },
        ...{ fundingAccount, date, initiatedBy: user },
        batch: batch && { ...batch, direction, description: 'REVERSAL' },
        entries: chosen
          .flatMap((position) => original.entries[position - 1] ?? [])
          .map(turnedRound),
      });
      const started = await start(desk, await requireCompany(tx, original.company), reversal);
      tx.send(sql`
        update sent_entries set reversed_by = ${started.id}
        where payment = ${id} and position = any (${chosen})`);
      return viewOf(desk, started);
    }),
  );
}
