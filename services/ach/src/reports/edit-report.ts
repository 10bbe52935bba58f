import { ach, clearing, numberCursor, pageOf, readCursor, Refusal } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { entryView } from '../entries/view.ts';
import { chunksOf } from '../files/chunks.ts';
import { storedCopy } from '../files/stored-copy.ts';
import { readOwners } from '../placing/history.ts';
import { Locator, readReceiver } from '../placing/locator.ts';
import { isAnswer } from '../placing/nature.ts';
import { namesStranger, type Located } from '../placing/placement.ts';
import { sameDayWindowOf } from '../placing/same-day.ts';

/** An entry that has a cross reference is listed only if that has outlived its account. */
export function remarksOn(
  { entry, nature, ours, found }: Located,
  options: ach.Settings['editReport'],
  owners: readonly string[],
): ach.EditRemark[] {
  if (!ours || nature === 'advice') return [];
  if (isAnswer(nature)) return ['return_or_change'];
  if (found?.foundBy === 'cross_reference') return found.listed ? [] : ['no_account'];

  const isLedgerEntry = entry.accountKind === 'generalLedger';
  const isSavingsDebit = entry.direction === 'debit' && entry.accountKind === 'savings';
  const applies: Record<Exclude<ach.EditRemark, 'return_or_change'>, boolean> = {
    death_notice: nature === 'death_notice',
    international: entry.batch.international,
    zero_amount: entry.amountCents === 0n && nature !== 'death_notice',
    ledger_entry: isLedgerEntry,
    no_account: !found?.listed && !isLedgerEntry,
    credit: options.allCredits && entry.direction === 'credit',
    savings_code: options.savingsCodes && isSavingsDebit && found?.foundBy === 'micr',
    name_mismatch: namesStranger(entry, owners),
  };
  return ach.editRemark.options.filter(
    (remark) => remark !== 'return_or_change' && applies[remark],
  );
}

/** It reads the stored copy afresh, so a cross reference takes an entry off it at once. */
export function editReportHandler(platform: Platform): Handler {
  const { call } = platform;
  return handle(ach.getEditReport, async ({ id, cursor, limit }, context) => {
    const after = readCursor(numberCursor, cursor);
    const { kind } = await call(clearing.getFile, { id }, context);
    if (kind !== 'ach') throw new Refusal('file_not_found', `File ${id} is not an ACH file.`);
    const receiver = await readReceiver(platform, context);
    const { editReport: options, sameDayLimit } = receiver.settings;
    const locator = new Locator(platform, receiver, context);

    const lines: ach.EditLine[] = [];
    for await (const chunk of chunksOf(storedCopy(call, id, context), { after })) {
      const located = await locator.locate(chunk.entries);
      const named = options.names
        ? located.flatMap(({ found }) => found?.account.member ?? [])
        : [];
      const ownersOf = await readOwners(call, named, context);
      located.forEach((each, at) => {
        const { entry, found } = each;
        const remarks = remarksOn(each, options, found ? ownersOf(found.account) : []);
        if (remarks.length === 0) return;
        const sameDayWindow = sameDayWindowOf(entry, chunk.header, sameDayLimit);
        lines.push({
          ...{ position: chunk.positions[at] ?? 0, remarks, direction: entry.direction },
          ...{ amount: entry.amountCents, settlementDate: entry.settlementDate },
          accountNumber: found?.listed ? found.account : null,
          ach: entryView({ entry, foundBy: found?.foundBy ?? null, sameDayWindow }),
        });
      });
      if (lines.length > limit) break;
    }
    return pageOf(lines, limit, ({ position }) => position);
  });
}
