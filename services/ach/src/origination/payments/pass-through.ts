import { addBankingDays, origination, Refusal } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import type { NachaEntry } from '../../nacha/index.ts';
import { readSettings, requireCompany } from '../companies/company-store.ts';
import { withUsual } from '../companies/entitlements.ts';
import { Funding } from '../companies/funding.ts';
import { change, receive } from '../desk.ts';
import { firstDateFor, requireDate } from './dates.ts';
import { checkPassThrough, isOffset, readPassThrough, type Sender } from './pass-through-rules.ts';
import { readSummaries, STANDING, type StoredEntry } from './payment-store.ts';
import { newPayment, start } from './payment.ts';
import { viewOf } from './view.ts';

function storedEntryOf(entry: NachaEntry, sender: Sender): StoredEntry {
  const { name, routingNumber, accountNumber, accountKind, traceNumber, direction } = entry;
  const parties = entry.addenda.flatMap((addenda) => ('name' in addenda ? addenda.name : []));
  const { record: header, international } = entry.batch;
  const isReversible = entry.amountCents > 0n && !isOffset(entry, sender);
  const asSent = isReversible ? { header, records: [...entry.records] } : undefined;
  return {
    ...{ name, routingNumber, accountNumber, amount: entry.amountCents },
    identification: entry.identification || undefined,
    accountType: accountKind === 'savings' || accountKind === 'loan' ? accountKind : 'checking',
    own: { traceNumber, direction, parties, international, asSent },
  };
}

export function passThroughHandler(platform: Platform): Handler {
  const { db, call, vault } = platform;
  return handle(
    origination.passThrough,
    async ({ id, user, balanced, content, ...asked }, given) => {
      const { bytes, context } = await receive(platform, content, given);
      const { memberNumber } = await db.read(context, (tx) => requireCompany(tx, id));
      const read = await readPassThrough(bytes);
      const funding = await Funding.of(call, context, memberNumber);
      return change(platform, origination.passThrough.output, context, async (desk) => {
        const { tx, earliest, creditUnion } = desk;
        const company = await requireCompany(tx, id);
        const { fundingAccount } = withUsual(company, asked);
        const sender = { ...creditUnion, ...company, fundingAccount, balanced };
        const date = checkPassThrough(read, sender);
        const latest = addBankingDays(desk.today, (await readSettings(tx)).passThroughDays);
        requireDate(date, {
          earliest: firstDateFor(company, desk, date),
          latest: latest > earliest ? latest : earliest,
        });

        // A program that exports a payroll again gives it a new header, and perhaps new traces.
        const essence = read.map(
          (each) =>
            `${each.transactionCode} ${each.routingNumber} ${each.accountNumber} ${each.amountCents}`,
        );
        const digest = vault.digest('pass-through', tx.creditUnionId, essence.sort().join('\n'));
        const same = sql`where company = ${id} and date = ${date} and digest = ${digest} and ${STANDING}`;
        const [first] = await readSummaries(tx, same);
        if (first)
          throw new Refusal('duplicate_file', `Payment ${first.id} has the same entries and date.`);

        const payment = newPayment(desk, {
          ...{ kind: 'pass_through', company: company.id, batch: null, balanced, fundingAccount },
          ...{
            date,
            initiatedBy: user,
            entries: read.map((entry) => storedEntryOf(entry, sender)),
          },
        });
        const started = await start(desk, company, payment);
        funding.require(fundingAccount);
        const sealed = vault.seal(tx.creditUnionId, bytes.toString('latin1'));
        tx.send(
          sql`update payments set digest = ${digest}, sealed_file = ${sealed} where id = ${started.id}`,
        );
        return viewOf(desk, started);
      });
    },
  );
}
